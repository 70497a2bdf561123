// Shrinks a text by delta debugging: it removes smaller and smaller chunks, and keeps each removal
// after which a test (`holds`) is still true. For example, if the test is "divides by zero":
//
//   a = 1; print(3 + 2/0)    the original
//   print(3 + 2/0)           after removing lines, words or characters
//   2/0                      after removing more, and a pair of brackets
//
// These steps repeat until none of them makes the text any shorter.

/**
 * Regular expressions that split a text into lines, words and characters, in the order in which
 * they are tried. Joining the matches of any one of them reproduces the text.
 */
const UNITS = [/[^\n]*\n|[^\n]+/g, /[\p{L}\p{N}_]+\s*|[^\s]\s*|\s+/gu, /./gsu];

/**
 * Maps each opening bracket to its closing one. Brackets get a shrinking step of their own, because
 * deleting one contiguous chunk cannot turn `(x)` into `x`.
 */
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

type Holds = (text: string) => Promise<boolean>;

/**
 * Shrinks `text` as far as possible while the test `holds` stays true. `holds(text)` must be true
 * to begin with. Up to `width` candidates are tested concurrently, and the result is the same for
 * any `width`.
 */
export async function reduce(
  text: string,
  holds: Holds,
  width: number,
  onProgress: (smallest: string) => void,
): Promise<string> {
  const refuted = new Set<string>();
  let smallest = text;

  /** Makes the first candidate that passes `holds` the new `smallest`, and returns its index. */
  const takeFirst = async (
    count: number,
    candidateAt: (n: number) => string,
  ): Promise<number | undefined> => {
    for (let start = 0; start < count; start += width) {
      const candidates = Array.from({ length: Math.min(width, count - start) }, (_, n) =>
        candidateAt(start + n),
      );
      const verdicts = await Promise.all(
        candidates.map((each) => !refuted.has(each) && holds(each)),
      );
      for (const [n, each] of candidates.entries())
        if (!verdicts[n] && each.length < 10_000) refuted.add(each);
      const found = verdicts.indexOf(true);
      smallest = candidates[found] ?? smallest;
      onProgress(smallest);
      if (found >= 0) return start + found;
    }
    return undefined;
  };

  const removeRuns = async (unit: RegExp): Promise<void> => {
    let parts: string[] = smallest.match(unit) ?? [];
    for (let size = parts.length; size > 0; size = size > 4 ? Math.ceil(size / 2) : size - 1) {
      // Try short chunks at every offset, because parts that can only be removed together may not
      // start at a multiple of the chunk size.
      const step = size <= 3 && parts.length <= 64 ? 1 : size;
      for (let from = 0; from < parts.length; ) {
        const without = (n: number): string[] => parts.toSpliced(from + n * step, size);
        const found = await takeFirst(Math.ceil((parts.length - from) / step), (n) =>
          without(n).join(""),
        );
        if (found === undefined) break;
        [parts, from] = [without(found), from + found * step];
      }
    }
  };

  for (let before = ""; before !== smallest; ) {
    before = smallest;
    for (const unit of UNITS) await removeRuns(unit);
    const cuts = bracketCuts(smallest);
    await takeFirst(cuts.length, (n) => cuts[n]?.() ?? "");
  }
  return smallest;
}

/**
 * Returns functions that each build a smaller text from one pair of brackets. For `f(x)y`, the
 * candidates are `x`, `fy`, `fxy` and `f()y`.
 */
function bracketCuts(text: string): (() => string)[] {
  const open: number[] = [];
  const cuts: (() => string)[] = [];
  for (const { 0: mark, index: end } of text.matchAll(/[()[\]{}]/g)) {
    if (mark in CLOSERS) open.push(end);
    const start = CLOSERS[text[open.at(-1) ?? -1] ?? ""] === mark ? open.pop() : undefined;
    if (start === undefined) continue;
    const [head, inside, tail] = [
      () => text.slice(0, start),
      () => text.slice(start + 1, end),
      () => text.slice(end + 1),
    ];
    cuts.push(
      inside,
      () => head() + tail(),
      () => head() + inside() + tail(),
    );
    if (end > start + 1) cuts.push(() => text.slice(0, start + 1) + text.slice(end));
  }
  return cuts.reverse();
}
