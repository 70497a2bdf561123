export interface Mark {
  readonly kind: "todo" | "skip";
  readonly reason?: string;
}

const MARK = /\bregtest:[ \t]*(todo|skip)\b(?!-)[ \t:]*(.*)/;
const FIRST_FIVE_LINES = /^(?:[^\r\n]*(?:\r\n?|\n|$)){1,5}/;
const MARK_REACH = 1 << 20;
const COMMENT_END = /\s*(\*\/|\*\)|-->|-\}|\|#)?\s*$/;

/** The first `regtest: todo REASON` or `regtest: skip REASON` in the text. */
export function markIn(text: string): Mark | undefined {
  const [, kind, reason = ""] = MARK.exec(text) ?? [];
  if (kind !== "todo" && kind !== "skip") return undefined;
  return { kind, reason: reason.replace(COMMENT_END, "") || undefined };
}

/** The mark of a file that is one case. A command's file may be in a wide encoding, and so have NULs. */
export function markAtTop(text: string): Mark | undefined {
  return markIn(FIRST_FIVE_LINES.exec(text.slice(0, MARK_REACH))?.[0].replaceAll("\0", "") ?? "");
}

/** The lines between two of these are one case, in a `.dat` and in a console. */
export const BLOCK_MARK = /^%%%[ \t]*$/;
