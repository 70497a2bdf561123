// A case passes only if it was seen to run to its end.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { linesAndKinds } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};

test.each([
  ["a transcript", {}, { "s.dat": "a", "s.txt": "\nInput: a\n" }],
  ["a file", { files: "*.in" }, { "a.in": "a", "a.in.s.txt": "" }],
  ["a missing golden", { files: "*.in", missing: "empty" }, { "a.in": "a" }],
  ["no golden", { files: "*.in", golden: false }, { "a.in": "a" }],
  ["an inline case", { files: "*.in", format: "datadriven" }, { "a.in": "a\n----\n" }],
])("a case that throws fails, though it is to print nothing: %s", async (_, stage, files) => {
  const { json } = inProcess(files, { stages: { s: { ...stage, run: throwing } } });
  const { status, failures } = await json();
  expect([status, linesAndKinds(failures)]).toEqual([1, [[1, "threw"]]]);
});
