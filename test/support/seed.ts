import fc from "fast-check";

/**
 * A law's count of rounds: all of them in a full run, and otherwise a tenth.
 * `LAW_RUNS=1000` sets the count, to search further.
 */
export function rounds(all) {
  if (process.env.LAW_RUNS) return Number(process.env.LAW_RUNS);
  return process.env.REGTEST_FULL ? all : Math.ceil(all / 10);
}

fc.configureGlobal({ seed: 20130, numRuns: rounds(500) });
