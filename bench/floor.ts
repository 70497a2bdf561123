// The least that any runner must do: read a suite file and its golden, and find each case's place.

import { readFileSync } from "node:fs";

const linesOf = (path = ""): string[] => readFileSync(path, "utf8").split("\n");
const cases = linesOf(process.argv[2]).filter((line) => line && line[0] !== "#");
let found = 0;
for (const line of linesOf(process.argv[3])) found += Number(line === `Input: ${cases[found]}`);
process.exitCode = found === cases.length ? 0 : 1;
