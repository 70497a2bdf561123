// Unresolved merge conflicts in test files and goldens, and markers that are there on purpose.

import { expect, test } from "vitest";
import { upInProcess, withStage } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

const conflict = (ours, theirs) => `<<<<<<< HEAD\n${ours}=======\n${theirs}>>>>>>> topic\n`;
const TODO = "# regtest: todo\n";

test.each([
  ["between cases", `a\n${conflict("b\n", "c\n")}`, 2],
  ["below a mark that both sides have", `a\n${TODO}${conflict("b\n", "c\n")}`, 3],
  ["in a block", `%%%\n${conflict("b\n", "c\n")}%%%\n`, 2],
  ["that leaves a block open", `a\n%%%\n${conflict("b\n%%%\n", "c\n%%%\n")}`, 3],
  ["with CRLF", `a\n${conflict("b\n", "c\n")}`.replaceAll("\n", "\r\n"), 2],
])("a conflict in a .dat %s is named, and never recorded", async (_, dat, line) => {
  for (const goldens of [{}, { "up.txt": upper("a") }]) {
    const { json, has, read } = upInProcess({ "up.dat": dat, ...goldens });
    const { status, results } = await json(["-u"]);
    expect([status, results[0].error]).toEqual([
      1,
      expect.stringContaining(`up.dat:${line}: unresolved merge conflict`),
    ]);
    expect(has("up.txt") ? read("up.txt") : undefined).toBe(goldens["up.txt"]);
  }
});

test("markers that a golden has as inputs or as output pass, and can be updated", async () => {
  const inputs = conflict("b\n", "c\n").trim().split("\n");
  const { run, read } = withStage(
    { run: (input) => (input === "merge" ? conflict("x\n", "y\n") : input.toUpperCase()) },
    { "s.dat": [...inputs, `${TODO}merge`].join("\n"), "s.txt": upper(...inputs) },
  );
  expect(await run()).toMatchObject({ status: 0, stderr: "" });
  const { run: update, write } = upInProcess({ "up.dat": inputs.join("\n") });
  write("up.txt", read("s.txt").replace("\nB\n", "\nstale\n"));
  expect(await update(["-u"])).toMatchObject({ status: 0, stderr: "" });
});

const MERGED = upper("a") + conflict(upper("b"), upper("c"));

test("an update mends a golden that has a conflict", async () => {
  const { run, read } = upInProcess({ "up.dat": "a\nb\nc\n", "up.txt": MERGED });
  expect((await run()).stderr).toContain("up.txt:4: unresolved merge conflict");
  expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, upper("a", "b", "c")]);
});

test("an update of one case does not rewrite half of a conflict", async () => {
  const { json, read } = upInProcess({ "up.dat": "a\nb\nc\n", "up.txt": MERGED });
  const { results } = await json(["-u", "up.dat:2"]);
  expect([results[0].error, read("up.txt")]).toEqual([
    expect.stringContaining("update the whole file"),
    MERGED,
  ]);
});

test.each([
  [`${TODO}a\nb\nc\n`, MERGED],
  [`a\nb\n# regtest: skip\nc\n`, MERGED],
  [`a\nb\n${TODO}c\n`, `${upper("a")}\n${conflict("Input: b\nB\n", "Input: c\nby hand\n")}`],
])("a conflict that touches a marked case's text keeps the run red: %j", async (dat, golden) => {
  const { json, read } = upInProcess({ "up.dat": dat, "up.txt": golden });
  const { status, results } = await json(["-u"]);
  expect([status, results[0].error, read("up.txt")]).toEqual([
    1,
    expect.stringMatching(/up.txt:\d: unresolved merge conflict.*by hand/),
    golden,
  ]);
});

test("where a file is one case, a conflict in its golden is mended, unless the case is marked", async () => {
  const golden = conflict("1\n", "2\n");
  const { json, read } = withStage(
    { files: "*.src", run: () => "3\n" },
    { "a.src": "a", "a.src.s.txt": golden, "b.src": "regtest: todo", "b.src.s.txt": golden },
  );
  const { results, stderr } = await json(["-u"]);
  expect(stderr).toContain("a.src.s.txt:1: unresolved merge conflict");
  expect(results[1].error).toContain("b.src.s.txt:1: unresolved merge conflict");
  expect([read("a.src.s.txt"), read("b.src.s.txt")]).toEqual(["3\n", golden]);
});

const inline = (format, text) =>
  withStage(
    { files: "s.t", format, ...(format !== "cram" && { run: () => "(new)" }) },
    { "s.t": text },
  );
const corpusTest = (name) => `===\n${name}\n===\nx\n---\n(old)\n\n`;

test.each([
  ["cram", `  $ echo new\n${conflict("  a\n", "  b\n")}`],
  ["cram", conflict("  $ echo new\n  a\n", "  $ echo new\n  b\n")],
  ["datadriven", `say\n----\n${conflict("a\n\nsay\n----\nb\n", "c\n")}`],
  ["tree-sitter", corpusTest("a") + conflict(corpusTest("b"), corpusTest("c"))],
])(
  "a conflict that runs through the cases of a %s file is named, and kept",
  async (format, text) => {
    const { run, read } = inline(format, text);
    const { status, stdout, stderr } = await run(["-u"]);
    expect([status, read("s.t")]).toEqual([1, text]);
    expect(stdout + stderr).toMatch(/s.t:\d+: unresolved merge conflict/);
  },
);

test("a conflict within one inline case's expected text is mended", async () => {
  const { run, read } = inline("datadriven", `say\n----\n${conflict("a\n", "b\n")}`);
  expect([(await run(["-u"])).status, read("s.t")]).toEqual([0, "say\n----\n(new)\n"]);
});

test("if normalize throws on the golden, the golden is blamed, and an update replaces it", async () => {
  const { json, read } = withStage(
    { run: () => "[1]", normalize: (text) => JSON.stringify(JSON.parse(text)) },
    { "s.dat": "a", "s.txt": transcript(["a", "[1"]) },
  );
  expect((await json()).failures).toMatchObject([
    { kind: "changed", message: expect.stringContaining("normalize throws on the golden") },
  ]);
  expect([(await json(["-u"])).status, read("s.txt")]).toEqual([0, transcript(["a", "[1]"])]);
});

test.each([
  [{}, "s.dat", "# regtest: skip\na\n", "s.txt", `\nInput: a\n${conflict("x\n", "y\n")}`],
  [{ files: "*.src" }, "a.src", "// regtest: skip\n", "a.src.s.txt", conflict("x\n", "y\n")],
])(
  "%j: a conflict fails a file in which every case is skipped",
  async (keys, file, text, golden, merged) => {
    const { json } = withStage({ ...keys, run: String }, { [file]: text, [golden]: merged });
    const { status, results } = await json();
    expect([status, results[0].error]).toEqual([1, expect.stringContaining("merge conflict")]);
  },
);

test("marker lines that no opening marker precedes are cases", async () => {
  const inputs = ["=======", ">>>>>>> a", "<<<<<<< b"];
  const { run, read } = upInProcess({ "up.dat": inputs.join("\n") });
  expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, upper(...inputs)]);
});
