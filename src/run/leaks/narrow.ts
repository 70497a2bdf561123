// Finds which cases cause a file's memory leak, by measuring subsets of the cases. A *pass* is one
// run through a set of cases, and a set leaks if every pass retains more memory.
//
// A binary search finds the shortest prefix of the cases that leaks, and blames its last case. The
// search then continues with the later cases. For example, if only `c` leaks in `a b c d`:
//
//   a b       no leak
//   a b c     leaks, so `c` is blamed
//   d         no leak, so the search ends
//
// Two common situations are checked first: a stage that leaks just by being opened and closed, with
// no cases at all, and a file in which every case leaks.

/** If this many evenly spaced cases each leak when run alone, every case is assumed to leak. */
const SAMPLE_SIZE = 12;
const BUDGET_MILLISECONDS = 60_000;

/** Measures how many bytes are leaked each time the cases at `indexes` are run. */
export type Measure = (indexes: readonly number[]) => Promise<number>;

export interface Leak {
  readonly index: number;
  readonly message: string;
  /** The sets of cases that were measured as leaking and led to this finding, for rechecking. */
  readonly evidence: readonly (readonly number[])[];
}

/**
 * Finds the leaking cases among `indexes`, which together are known to leak `total` bytes per run.
 */
export async function narrowLeak(
  indexes: readonly number[],
  total: number,
  independent: boolean,
  measure: Measure,
): Promise<Leak[]> {
  const [index = 0] = indexes;
  if (!independent && (await measure([])) > 0) {
    return [
      {
        index,
        evidence: [[]],
        message: `the session keeps ${total} bytes each time it runs, even with no case in it`,
      },
    ];
  }
  if (indexes.length > 1 && (await eachLeaksAlone(sampleOf(indexes), measure))) {
    const which =
      indexes.length > SAMPLE_SIZE
        ? `all ${SAMPLE_SIZE} lines that were tried leak`
        : "every line leaks";
    const message = `${which}, and this is the first: the file keeps ${total} bytes each time it runs`;
    return [{ index, message, evidence: [[index], indexes.slice(-1)] }];
  }

  const deadline = performance.now() + BUDGET_MILLISECONDS;
  const leaks: Leak[] = [];
  let suspects = indexes;
  for (let bytes = total; bytes > 0; bytes = suspects.length > 0 ? await measure(suspects) : 0) {
    const first = await shortestLeakingPrefix(suspects, bytes, measure);
    const index = suspects[first.length - 1] ?? 0;
    const outOfTime = performance.now() > deadline;
    const message = `keeps ${first.bytes} bytes each time it runs${outOfTime ? "; the search ran out of time, so later lines may leak too" : ""}`;
    leaks.push({ index, message, evidence: [suspects.slice(0, first.length)] });
    if (outOfTime) break;
    // The cases before the leaking one do not leak, so drop them from the search along with it. But
    // keep them if the cases share state, because later cases may depend on them.
    suspects = independent
      ? suspects.slice(first.length)
      : suspects.filter((each) => each !== index);
  }
  return leaks;
}

function sampleOf(indexes: readonly number[]): readonly number[] {
  if (indexes.length <= SAMPLE_SIZE) return indexes;
  const step = (indexes.length - 1) / (SAMPLE_SIZE - 1);
  return Array.from({ length: SAMPLE_SIZE }, (_, n) => indexes[Math.round(n * step)] ?? 0);
}

async function eachLeaksAlone(indexes: readonly number[], measure: Measure): Promise<boolean> {
  for (const index of indexes) if ((await measure([index])) === 0) return false;
  return true;
}

/**
 * Finds the shortest prefix of `indexes` that leaks, by binary search. The whole list is already
 * known to leak `bytes`.
 */
async function shortestLeakingPrefix(
  indexes: readonly number[],
  bytes: number,
  measure: Measure,
): Promise<{ length: number; bytes: number }> {
  let shortest = { length: indexes.length, bytes };
  let clean = 0;
  while (shortest.length - clean > 1) {
    const length = (clean + shortest.length) >> 1;
    const bytes = await measure(indexes.slice(0, length));
    if (bytes > 0) shortest = { length, bytes };
    else clean = length;
  }
  return shortest;
}
