// Puts new outputs in their spans, and reads the result back before it may be written.

import type { InlineCase } from "../../api/format.js";
import { linesOf } from "../../changes/diff.js";
import { FileError } from "../../files/errors.js";
import {
  keepingLoneCrs,
  normalizeLineEndings,
  type Splice,
  splice,
  spliceKeepingLineEndings,
  usualLineEnding,
  withFinalNewline,
} from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import type { LayoutContext } from "../layout.js";

export interface InlineFile {
  readonly path: string;
  /** With its own line endings. */
  readonly original: string;
  /** As its format reads it. */
  readonly text: string;
  readonly isExact: boolean;
  /** One that has a `span` has it in `spans` too. */
  readonly cases: readonly InlineCase[];
}

/** The splices of one case. */
interface Change {
  readonly index: number;
  readonly splices: readonly Splice[];
}

export async function readInline(
  path: string,
  original: string,
  isExact: boolean,
  context: LayoutContext,
): Promise<InlineFile> {
  const text = isExact ? original : normalizeLineEndings(original);
  const [cases = []] = await context.call("read", [text]);
  return { path, original, text, isExact, cases };
}

export function asCompared(text: string): string {
  return withFinalNewline(normalizeLineEndings(text));
}

/** The file's new text. `outputs` has one for each case that is to change, by index. */
export async function rewriteSpans(
  file: InlineFile,
  outputs: ReadonlyMap<number, string>,
  context: LayoutContext,
): Promise<string> {
  const changes = await changesFor(file, outputs, context);
  const inOrder = changes
    .flatMap(({ index, splices }) => splices.map((each) => ({ ...each, index })))
    .sort((a, b) => a.start - b.start);
  const overlap = inOrder.find(({ start }, at) => start < (inOrder[at - 1]?.end ?? 0));
  if (overlap) throw refusal(file, overlap.index, "its span overlaps another");

  const readsBack = async (some: readonly Change[]): Promise<boolean> => {
    const meant = new Set(some.map(({ index }) => index));
    const next = spliced(file, some);
    const now = await casesIfIntact(file, next, (index) => meant.has(index), context);
    const pairs = [...meant].map((index) => ({
      expected: asCompared(now?.[index]?.expected ?? ""),
      actual: asCompared(outputs.get(index) ?? ""),
    }));
    return now !== undefined && !(await context.areEqual(pairs)).includes(false);
  };
  if (await readsBack(changes)) return spliced(file, changes);

  let suspects = changes;
  while (suspects.length > 1) {
    const half = suspects.slice(0, suspects.length >> 1);
    suspects = (await readsBack(half)) ? suspects.slice(half.length) : half;
  }
  throw refusal(
    file,
    suspects[0]?.index ?? 0,
    "its format would not read this output back as it is, so edit the case by hand",
  );
}

/** A final newline is no part of an output, so a span gets one just if it is made of whole lines. */
async function changesFor(
  file: InlineFile,
  outputs: ReadonlyMap<number, string>,
  context: LayoutContext,
): Promise<Change[]> {
  const { cases, text } = file;
  const endsLine = (end = 0): boolean => end === 0 || text[end - 1] === "\n";
  const withLfs =
    file.isExact && lineEndingOf(text) !== "\r" ? keepingLoneCrs : normalizeLineEndings;
  const given = [...outputs].map(([index, printed]) => {
    const output = withLfs(printed);
    const { span, spans = [], expected = "" } = cases[index] ?? {};
    const isInLine = span !== undefined && !endsLine(span[1]);
    return {
      index,
      span,
      spans,
      expected: withLfs(expected),
      output: isInLine ? output.replace(/\n$/, "") : output,
    };
  });
  const written = await context.call(
    "write",
    given.map(({ output }) => output),
    given.map(({ expected }) => expected),
  );
  return given.map(({ index, span, spans, output }, at) => {
    const texts = written[at]?.map(withLfs) ?? (span ? [output] : linesOf(output));
    if (texts.length !== spans.length)
      throw refusal(
        file,
        index,
        `its output makes ${texts.length} ${texts.length === 1 ? "text" : "texts"}, and the case has places for ${spans.length}; add or remove some by hand`,
      );
    const splices = spans.map(([start, end], n) => {
      const isWholeLines =
        !written[at] && endsLine(end) && (start < end || !/[\r\n]/.test(text[end] ?? ""));
      const own = isWholeLines ? withFinalNewline(texts[n] ?? "") : (texts[n] ?? "");
      // Whole lines after a last one that is not ended.
      const needsBreak = start === text.length && !endsLine(start) && /^[^\n].*\n$/s.test(own);
      return { start, end, text: needsBreak ? `\n${own}` : own };
    });
    return { index, splices };
  });
}

function spliced({ original, isExact }: InlineFile, changes: readonly Change[]): string {
  const splices = changes.flatMap((change) => change.splices).sort((a, b) => a.start - b.start);
  if (!isExact) return spliceKeepingLineEndings(original, splices);
  const ending = lineEndingOf(original);
  return splice(
    original,
    splices.map((each) => ({ ...each, text: each.text.replace(/(?<!\r)\n/g, ending) })),
  );
}

/** In an exact format, a lone CR ends a line only in a text that has no other line ending. */
function lineEndingOf(text: string): string {
  return usualLineEnding(text.includes("\n") ? text.replace(/\r(?!\n)/g, "") : text);
}

/** The cases of a new text, if they are those that were there, and expect the same unless they may change. */
export async function casesIfIntact(
  { path, text, isExact, cases }: InlineFile,
  next: string,
  mayChange: (index: number) => boolean,
  context: LayoutContext,
): Promise<readonly InlineCase[] | undefined> {
  try {
    const now = (await readInline(path, next, isExact, context)).cases;
    const isKept = (old: InlineCase, index: number): boolean =>
      (["name", "skip", "todo"] as const).every((key) => now[index]?.[key] === old[key]) &&
      // An input may have its own expected text in it, as comments.
      (now[index]?.input === old.input ||
        (mayChange(index) && (!old.span || old.input === text))) &&
      (mayChange(index) || now[index]?.expected === old.expected);
    return now.length === cases.length && cases.every(isKept) ? now : undefined;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

function refusal({ path, cases }: InlineFile, index: number, why: string): FileError {
  return new FileError(`cannot write ${displayPath(path)}:${cases[index]?.line ?? 1}: ${why}`);
}
