import fc from "fast-check";

/** A law's count of rounds: all of them in a full run, and otherwise a fifth. */
export const rounds = (all) => (process.env.REGTEST_FULL ? all : Math.ceil(all / 5));

fc.configureGlobal({ seed: 20130, numRuns: 500 });
