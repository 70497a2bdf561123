// Names that are one file on macOS. It ignores letter case, and whether `é` is one character (NFC)
// or two (NFD), but lists each name as it was made. A keyboard types NFC, and Finder makes NFD.

const NOT_ASCII = /[^\0-\x7f]/;

/** Equal for names that look just the same. */
export function composed(name: string): string {
  return NOT_ASCII.test(name) ? name.normalize("NFC") : name;
}

/** Equal for names that some file system takes for one. It is by way of capitals that `ς` meets `σ`. */
export function folded(name: string): string {
  if (!NOT_ASCII.test(name)) return name.toLowerCase();
  return name.normalize("NFD").toUpperCase().toLowerCase().normalize("NFC");
}
