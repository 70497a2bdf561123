export interface Mark {
  readonly kind: "todo" | "skip";
  readonly reason?: string;
}

const MARK = /\bregtest:[ \t]*(todo|skip)\b(?!-)[ \t:]*(.*)/;
const COMMENT_END = /\s*(\*\/|\*\)|-->|-\}|\|#)?\s*$/;

/** The first `regtest: todo REASON` or `regtest: skip REASON` in the text. */
export function markIn(text: string): Mark | undefined {
  const [, kind, reason = ""] = MARK.exec(text) ?? [];
  if (kind !== "todo" && kind !== "skip") return undefined;
  return { kind, reason: reason.replace(COMMENT_END, "") || undefined };
}

/** The lines between two of these are one case, in a `.dat` and in a console. */
export const BLOCK_MARK = /^%%%[ \t]*$/;
