// Normalises file names so that they can be compared. macOS ignores letter case, and whether `é` is
// one code point (Unicode NFC) or two (NFD), but it lists each name as it was created. Both forms
// occur in practice: keyboards produce NFC, and Finder produces NFD.

export const CONFIG_NAMES = ["ts", "mts", "js", "mjs"].map((type) => `regtest.config.${type}`);

const NOT_ASCII = /[^\0-\x7f]/;

/** Converts a name to NFC, so that names that look identical compare equal. */
export function composed(name: string): string {
  return NOT_ASCII.test(name) ? name.normalize("NFC") : name;
}

/**
 * Returns a key that ignores letter case and Unicode normalisation, as some file systems do.
 * Converting to upper case first gives `ς` and `σ` the same key.
 */
export function folded(name: string): string {
  if (!NOT_ASCII.test(name)) return name.toLowerCase();
  return name.normalize("NFD").toUpperCase().toLowerCase().normalize("NFC");
}
