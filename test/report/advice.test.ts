// A report offers an update only where it can write, and otherwise says why.

import { expect, test, vi } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
import { transcript } from "../support/project.js";

const OFFER = /--(update|accept|review)/;
const says = {
  read(text) {
    const marks = [...text.matchAll(/# says (.*)/dg)];
    const expected = marks.map((mark) => `${mark[1]}\n`).join("");
    return [{ line: 1, input: text, expected, spans: marks.map((mark) => mark.indices[1]) }];
  },
};
const stage = (output, more = {}) => ({ files: "*.in", run: () => output, ...more });
const corpus = (attributes) => `===\nt\n${attributes}===\nx\n---\n(old)\n`;
const trees = { s: stage("(new)", { format: "tree-sitter" }) };
const golden = "{name}.out";
const sharing = (b) => ({ a: stage("one", { golden }), b: stage(b, { golden }) });
const throwing = () => {
  throw new Error("no");
};

test.each([
  [
    "too many lines",
    { "a.in": "# says 1\n" },
    { s: stage("1\n2\n", { format: says }) },
    "has places for 1",
  ],
  [
    "a write that throws",
    { "a.in": "# says 1\n" },
    { s: stage("2", { format: { ...says, write: throwing } }) },
    "format failed",
  ],
  [":error", { "a.in": corpus(":error\n") }, trees, "no place for new text"],
  [
    "two languages",
    { "a.in": corpus(":language(a)\n:language(b)\n") },
    trees,
    "no place for new text",
  ],
  [
    "text that would not read back",
    { "a.in": "run\n----\nold\n" },
    { s: stage("a\n\n----\n----\nb\n", { format: "datadriven" }) },
    "would not read this output back",
  ],
  [
    "a golden that cannot be made",
    { "a.in": "x", out: "" },
    { s: stage("1", { golden: "out/{name}" }) },
    "cannot write out/a",
  ],
  [
    "an encoding that cannot hold it",
    { "s.dat": "x\n", "s.txt": Buffer.from(transcript(["x", "é"]), "latin1") },
    { s: { run: () => "→" } },
    "Windows-1252 cannot hold",
  ],
  [
    "stages that disagree",
    { "a.in": "x", "a.out": "old\n" },
    sharing("two"),
    "prints something else",
  ],
  [
    "a stage that passes",
    { "a.in": "x", "a.out": "two\n" },
    sharing("two"),
    "prints something else",
  ],
  ["a missing golden in dispute", { "a.in": "x" }, sharing("two"), "prints something else"],
  [
    "a sharer with a fault",
    { "a.in": "x" },
    sharing(undefined),
    "shares this golden and has failed",
  ],
])(
  "none for %s",
  async (_, files, stages, why) => {
    const { run } = inProcess(files, { stages });
    for (const reporter of ["pretty", "html", "github", "markdown", "tap", "junit"]) {
      const { stdout } = await run(["--reporter", reporter]);
      expect(stdout.replace(/<(style|script)>.*?<\/\1>/gs, "")).not.toMatch(OFFER);
      if (["pretty", "html"].includes(reporter)) expect(stdout).toContain(why);
    }
    expect((await run(["-u"])).status).toBe(1);
  },
  30_000,
);

test("one where stages agree, and the dry run writes nothing", async () => {
  const { run, has } = inProcess({ "a.in": "x" }, { stages: sharing("one") });
  expect((await run()).stdout).toContain("regtest --update");
  expect([has("a.out"), (await run(["-u"])).status]).toEqual([false, 0]);
});

test("none for what is left after --accept, if that cannot be written", async () => {
  const { run, json, read } = inProcess(
    { "a.in": "# says 1\n", "b.in": "# says 1\n# says 0\n" },
    { stages: { s: stage("2\n", { format: says }) } },
  );
  const { stdout } = await run(["--accept", (await json()).failures[0].changes.join()]);
  expect(read("a.in")).toBe("# says 2\n");
  expect(stdout).not.toMatch(OFFER);
});

test("one for a transcript that is too long for a dry run", { tags: "huge" }, async () => {
  const { run } = upInProcess({ "up.dat": "a\n".repeat(20_001) });
  expect((await run()).stdout).toContain("regtest --update");
});

test("none where it depends on a stage that is not selected, and that stage does not run", async () => {
  const b = vi.fn(() => "two");
  const { run } = inProcess(
    { "a.in": "x", "a.out": "two\n" },
    { stages: { a: stage("one", { golden }), b: stage("", { golden, run: b }) } },
  );
  const { stdout } = await run(["--stage", "a"]);
  expect(stdout).toContain("it is shared with the stage b on a.in, which has not run");
  expect(stdout).not.toMatch(OFFER);
  expect(b).not.toHaveBeenCalled();
});

test("no update is suggested where none can be made", async () => {
  const format = { read: () => [{ line: 1, input: "a", expected: "b" }] };
  expect(
    (await withStage({ files: "*.in", format, run: (input) => input }, { "a.in": "a" }).run())
      .stdout,
  ).not.toContain("--update");
});
