// Parses the `regtest:` comments of a test file:
//
//     regtest: todo REASON          the case is known to fail
//     regtest: skip(wasm) REASON    the case does not run, here only in the stage `wasm`
//     regtest: want TEXT            in a `.dat`, one line of the case's expected output
//     regtest: want-out TEXT        the same, for the stage's second output
//
// Only `todo` and `skip` are called marks.

import { FileError } from "../files/errors.js";
import { displayPath } from "../files/paths.js";
import type { StageInfo } from "../protocol/stage-info.js";

export interface Mark {
  readonly kind: "todo" | "skip";
  readonly reason?: string;
}

/** A `regtest:` comment, such as the `word` "todo" with the `rest` " not folded yet". */
export interface Directive {
  readonly word: string;
  readonly rest: string;
  /** The comment's `FILE:LINE`. */
  readonly place: string;
}

const DIRECTIVE = /\bregtest:[ \t]*([\p{L}\p{N}][\p{L}\p{N}_-]*)(.*)/isu;
const MARK_WORDS = ["todo", "skip"];
/** How many lines at each end of a file that is one case may hold its mark. */
const LINES_AT_EACH_END = 5;
/** Only this many characters at each end of a file are searched for a mark. */
const REACH = 1 << 20;
const LINE_ENDING = /\r\n?|\n/;
const COMMENT_END = /\s*(\*\/|\*\)|-->|-\}|\|#)?\s*$/;

export function mentionsMark(text: string): boolean {
  return /\bregtest:[ \t]*(todo|skip)\b/i.test(text);
}

/**
 * Returns the `regtest:` comment on a line, if there is one. Throws unless its word is `todo`,
 * `skip` or one of `otherWords`, since a mistyped mark would leave its case unprotected.
 */
export function directiveIn(
  line: string,
  place: string,
  otherWords: readonly string[] = [],
): Directive | undefined {
  const [, word, rest = ""] = DIRECTIVE.exec(line) ?? [];
  if (word === undefined) return undefined;
  const known = [...MARK_WORDS, ...otherWords];
  if (known.includes(word.toLowerCase())) return { word: word.toLowerCase(), rest, place };
  throw new FileError(
    `${place}: "regtest: ${word}" is not known; in this file, the words that may follow "regtest:" are ${known.join(", ")}`,
  );
}

/** Returns the mark that a case's comments give it in this stage. A `skip` wins over a `todo`. */
export function markFrom(directives: readonly Directive[], stage: StageInfo): Mark | undefined {
  const marks = directives.flatMap(({ word, rest, place }): Mark | [] => {
    if (word !== "todo" && word !== "skip") return [];
    const [, list, reason = ""] = /^(?:\(([^)]*)\)?)?[ \t:]*(.*)$/s.exec(rest) ?? [];
    if (list !== undefined && !namesStage(list, stage, place)) return [];
    return { kind: word, reason: reason.replace(COMMENT_END, "") || undefined };
  });
  return marks.find(({ kind }) => kind === "skip") ?? marks[0];
}

/** Whether a list such as `native, wasm` names the stage. Throws if it names an unknown one. */
function namesStage(list: string, { name, stageNames }: StageInfo, place: string): boolean {
  const named = list.split(",").map((each) => each.trim());
  const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
  const unknown = named.find((each) => !stageNames.some((known) => isSame(known, each)));
  if (unknown === undefined) return named.some((each) => isSame(each, name));
  throw new FileError(
    `${place}: this mark names "${unknown}", which is not a stage; the stages are ${stageNames.join(", ")}`,
  );
}

/**
 * For a file that is one case, returns the `regtest:` comments in its first and last five lines.
 * The text may be undecoded UTF-16 or UTF-32, since a command's input file is not decoded. Removing
 * the NULs makes the comments readable in those encodings too.
 */
export function directivesAtEnds(text: string, path: string): Map<number, Directive> {
  const found = new Map<number, Directive>();
  const ends = text.length > 2 * REACH ? text.slice(0, REACH) + text.slice(-REACH) : text;
  if (!/regtest:/i.test(ends.replaceAll("\0", ""))) return found;
  const lines = text.replaceAll("\0", "").trimEnd().split(LINE_ENDING);
  for (const [at, line] of lines.entries()) {
    if (at >= LINES_AT_EACH_END && at < lines.length - LINES_AT_EACH_END) continue;
    const directive = directiveIn(line, `${displayPath(path)}:${at + 1}`);
    if (directive) found.set(at + 1, directive);
  }
  return found;
}
