// Users' text, made safe to print and plain to see.

/** Controls, and whatever else takes no room or passes for a space. Tabs and newlines are apart. */
const HIDDEN = /(?![ \t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}\ufffe\uffff]/gu;

export function codePointOf(char: string): string {
  return `<U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}>`;
}

/** Shows hidden characters, as `␛` or `<U+00A0>`. Tabs and newlines stay. */
export function showHidden(text: string): string {
  return text.replace(HIDDEN, (char) =>
    char < " " ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : codePointOf(char),
  );
}

/** As `showHidden`, for text that must stay on one line. */
export function inline(text: string): string {
  return showHidden(text).replaceAll("\t", "⇥").replaceAll("\n", "⏎");
}

export function showSpaces(text: string): string {
  return text.replaceAll(" ", "·");
}

export function trailingSpaceAt(text: string): number {
  let at = text.length;
  while (text[at - 1] === " ") at--;
  return at;
}

/** One line of text, with its trailing spaces shown too. */
export function visibleLine(text: string): string {
  const end = trailingSpaceAt(text);
  return inline(text.slice(0, end)) + showSpaces(text.slice(end));
}

export function clip(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1).toWellFormed()}…` : text;
}

/** JSON, with the controls escaped that JSON allows but YAML and terminals do not. */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
