import fc from "fast-check";

fc.configureGlobal({ seed: 20130, numRuns: 500 });
