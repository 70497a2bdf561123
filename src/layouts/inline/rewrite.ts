// Puts new outputs in their spans, and reads the result back before it may be written.

import type { InlineCase } from "../../api/format.js";
import { FileError } from "../../files/errors.js";
import {
  normalizeLineEndings,
  type Splice,
  splice,
  spliceKeepingLineEndings,
  withFinalNewline,
} from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import type { LayoutContext } from "../layout.js";

export interface InlineFile {
  readonly path: string;
  /** With its own line endings. */
  readonly original: string;
  readonly cases: readonly InlineCase[];
}

/** The file's new text. `changes` has the output for each case that is to change, by index. */
export async function rewriteSpans(
  { path, original, cases }: InlineFile,
  changes: ReadonlyMap<number, string>,
  context: LayoutContext,
): Promise<string> {
  const text = normalizeLineEndings(original);
  const refuse = (index: number, why: string): FileError =>
    new FileError(`cannot write ${displayPath(path)}:${cases[index]?.line ?? 1}: ${why}`);

  const indexes = [...changes.keys()];
  const expected = indexes.map((index) => cases[index]?.expected ?? "");
  const written = await context.call("write", [...changes.values()], expected);
  const splices = indexes
    .map((index, at) => {
      const [start = 0, end = 0] = cases[index]?.span ?? [];
      return {
        index,
        start,
        end,
        text: written[at] ?? fitted(changes.get(index) ?? "", text, start, end),
      };
    })
    .sort((a, b) => a.start - b.start);
  const overlap = splices.find(({ start }, at) => start < (splices[at - 1]?.end ?? 0));
  if (overlap) throw refuse(overlap.index, "its span overlaps another case's");

  const readsBack = async (some: readonly (Splice & { index: number })[]): Promise<boolean> => {
    const meant = new Map(some.map(({ index }) => [index, changes.get(index) ?? ""]));
    return holds(await readOrNothing(splice(text, some), context), cases, meant, context);
  };
  if (await readsBack(splices)) return spliceKeepingLineEndings(original, splices);

  let suspects = splices;
  while (suspects.length > 1) {
    const half = suspects.slice(0, suspects.length >> 1);
    suspects = (await readsBack(half)) ? suspects.slice(half.length) : half;
  }
  throw refuse(
    suspects[0]?.index ?? 0,
    "its format would not read this output back as it is; it may hold one of the format's delimiters",
  );
}

/** A final newline is no part of an output, so the span gets one just if it is made of whole lines. */
function fitted(output: string, text: string, start: number, end: number): string {
  const isAtLineStart = end === 0 || text[end - 1] === "\n";
  if (!isAtLineStart) return output.replace(/\n$/, "");
  return start < end || text[end] !== "\n" ? withFinalNewline(output) : output;
}

async function readOrNothing(text: string, context: LayoutContext): Promise<InlineCase[]> {
  try {
    return (await context.call("read", [text]))[0] ?? [];
  } catch (error) {
    if (error instanceof FileError) return [];
    throw error;
  }
}

/** Whether the cases are those that were there, and expect just what was meant. */
async function holds(
  now: readonly InlineCase[],
  before: readonly InlineCase[],
  meant: ReadonlyMap<number, string>,
  context: LayoutContext,
): Promise<boolean> {
  const isKept = (old: InlineCase, index: number): boolean =>
    (["input", "name", "skip", "todo"] as const).every((key) => now[index]?.[key] === old[key]) &&
    (meant.has(index) || now[index]?.expected === old.expected);
  if (now.length !== before.length || !before.every(isKept)) return false;
  const pairs = [...meant].map(([index, output]) => ({
    expected: withFinalNewline(now[index]?.expected ?? ""),
    actual: withFinalNewline(output),
  }));
  return !(await context.areEqual(pairs)).includes(false);
}
