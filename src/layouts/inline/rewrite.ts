// Builds the updated text of an inline file. Each new output replaces its case's *span*: the range
// of the file that contains the expected text. The result is then parsed again, and is refused
// unless it has the same cases and each updated case would pass.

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
  /** The file's text, with its original line endings. */
  readonly original: string;
  /** The text to parse. It has LF line endings, unless the format sets `exact` to keep its own. */
  readonly text: string;
  readonly isExact: boolean;
  /**
   * The parsed cases. Each lists the ranges of its expected text in `spans`, even if the format
   * gave just one range, as `span`.
   */
  readonly cases: readonly InlineCase[];
}

/** The text replacements that update one case. */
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

/** Returns the file's new text. `outputs` maps the index of each case to update to its output. */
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
  if (overlap)
    throw refusal(
      file,
      overlap.index,
      "its span overlaps another; correct the spans that the format's read() returns",
    );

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

  // The new text does not parse back correctly. Bisect the changes to find the case to blame.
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

/**
 * Works out what to write over each case's expected text. An output's final newline is not
 * significant. So unless the format has its own `write`, the new text ends with a newline only if
 * it replaces whole lines.
 */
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
        `its output makes ${texts.length} ${texts.length === 1 ? "text" : "texts"}, and the case has places for ${spans.length}; add or remove expected values in the file by hand, so that the numbers match`,
      );
    const splices = spans.map(([start, end], n) => {
      const isWholeLines =
        !written[at] && endsLine(end) && (start < end || !/[\r\n]/.test(text[end] ?? ""));
      const own = isWholeLines ? withFinalNewline(texts[n] ?? "") : (texts[n] ?? "");
      // When adding whole lines to a file that has no final newline, end its last line first.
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

/** Returns the text's usual line ending. A lone CR counts as one only if there is no LF. */
function lineEndingOf(text: string): string {
  return usualLineEnding(text.includes("\n") ? text.replace(/\r(?!\n)/g, "") : text);
}

/**
 * Parses `next`, the file's new text, and returns its cases if they are the same cases as before.
 * Their expected text must be the same too, except where `mayChange` allows a difference. Otherwise
 * returns undefined.
 */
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
      // An input can contain its own expected text, such as a program with `// expect: 3` comments.
      // Updating such a case changes its input too.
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
