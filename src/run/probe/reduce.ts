// Delta debugging: takes away ever smaller runs of a text, for as long as what is left still holds.

/** Lines, then words, then characters. Each cuts a text into parts that, joined, are the text. */
const UNITS = [/[^\n]*\n|[^\n]+/g, /[\p{L}\p{N}_]+\s*|[^\s]\s*|\s+/gu, /./gsu];

/** Brackets can go only in pairs, which no run of parts is. */
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

type Holds = (text: string) => Promise<boolean>;

/** `holds` is true of `text`. Up to `width` tries run at once, and the result does not depend on that. */
export async function reduce(
  text: string,
  holds: Holds,
  width: number,
  onProgress: (smallest: string) => void,
): Promise<string> {
  const refuted = new Set<string>();
  let smallest = text;

  /** Takes the first of the candidates that holds, and gives its place among them. */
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
      // Short runs are tried at every offset, since what must go together need not be aligned.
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

/** For each pair of brackets: just what is inside, and the text without the group, its inside, or its brackets. */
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
