// A golden that several stages share is written only if all of them would pass with it.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const throwing = () => {
  throw new Error("no");
};

test.each([[[]], [["--stage", "good"]]])(
  "it is kept if the other stage throws: %j",
  async (args) => {
    const stage = { files: "*.in", golden: "{name}.out" };
    const { json, read } = inProcess(
      { "a.in": "x", "a.out": "old\n" },
      { stages: { good: { ...stage, run: () => "new" }, bad: { ...stage, run: throwing } } },
    );
    const { status, failures } = await json(["-u", ...args]);
    expect([status, read("a.out"), failures[0].message]).toEqual([
      1,
      "old\n",
      "not written, because the stage bad shares this golden and has failed",
    ]);
  },
);

test("it is kept if the new text would change the other stage's cases", async () => {
  const marked = (sign) => ({
    read: (text) =>
      Array.from(text.matchAll(new RegExp(`(\\w+)${sign}(.*)`, "dg")), (match) => ({
        line: 1,
        input: match[1],
        expected: match[2],
        span: match.indices[2],
      })),
  });
  const text = "a=old\nb:kept\n";
  const { json, read } = inProcess(
    { "a.in": text },
    {
      stages: {
        equals: { files: "*.in", format: marked("="), run: () => "c:d" },
        colon: { files: "*.in", format: marked(":"), run: () => "kept" },
      },
    },
  );
  const { status, results } = await json(["-u"]);
  expect([status, read("a.in"), results[0].error]).toEqual([
    1,
    text,
    "cannot write a.in: that would change the cases of the stage colon",
  ]);
});
