// Parses the `regtest: todo` and `regtest: skip` comments that mark a case as a known failure.

export interface Mark {
  readonly kind: "todo" | "skip";
  readonly reason?: string;
}

const MARK = /\bregtest:[ \t]*(todo|skip)\b(?!-)[ \t:]*(.*)/;
const FIRST_FIVE_LINES = /^(?:[^\r\n]*(?:\r\n?|\n|$)){1,5}/;
const MARK_REACH = 1 << 20;
const COMMENT_END = /\s*(\*\/|\*\)|-->|-\}|\|#)?\s*$/;

/** Returns the first `regtest: todo REASON` or `regtest: skip REASON` mark in the text. */
export function markIn(text: string): Mark | undefined {
  const [, kind, reason = ""] = MARK.exec(text) ?? [];
  if (kind !== "todo" && kind !== "skip") return undefined;
  return { kind, reason: reason.replace(COMMENT_END, "") || undefined };
}

/**
 * For a file that is one case, returns the `todo` or `skip` mark in its first five lines. The text
 * may be undecoded UTF-16 or UTF-32, since a command's input file is not decoded. Removing the NULs
 * makes the mark readable in those encodings too.
 */
export function markAtTop(text: string): Mark | undefined {
  return markIn(FIRST_FIVE_LINES.exec(text.slice(0, MARK_REACH))?.[0].replaceAll("\0", "") ?? "");
}

/**
 * Matches a `%%%` line. In a `.dat` file or the interactive console, the lines between two of these
 * are one case.
 */
export const BLOCK_MARK = /^%%%[ \t]*$/;
