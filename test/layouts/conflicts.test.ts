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

test("a conflict in a golden fails the run, though every case passes, and an update mends it", async () => {
  const { json, read } = upInProcess({ "up.dat": "a\nb\nc\n", "up.txt": MERGED });
  expect(await json()).toMatchObject({
    status: 1,
    changes: [{ title: "merge conflict" }],
    failures: [{ message: expect.stringContaining("up.txt:4: unresolved merge conflict") }],
  });
  expect([(await json(["-u"])).status, read("up.txt")]).toEqual([0, upper("a", "b", "c")]);
});

const OUTDATED = transcript(["c", "theirs"]);

test.each([
  ["between entries", upper("a") + conflict(upper("b"), OUTDATED)],
  ["after the empty line", `${upper("a")}\n${conflict("Input: b\nB\n", "Input: c\ntheirs\n")}`],
  ["with the ancestor", upper("a") + conflict(`${upper("b")}||||||| base\n`, OUTDATED)],
  ["with CRLF", (upper("a") + conflict(upper("b"), OUTDATED)).replaceAll("\n", "\r\n")],
  ["in the other order", upper("a") + conflict(OUTDATED, upper("b"))],
])("in a conflict %s, each case is compared with its own branch's entry", async (_, golden) => {
  const { json, read } = upInProcess({ "up.dat": "a\nb\nc\n", "up.txt": golden });
  const { failures, changes } = await json();
  expect(failures.filter(({ kind }) => kind !== "removed")).toMatchObject([
    { line: 3, kind: "changed", expected: "theirs\n", actual: "C\n" },
  ]);
  const { id } = changes.find(({ title }) => title === "merge conflict");
  expect((await json(["--accept", id])).status).toBe(1);
  expect(read("up.txt").replaceAll("\r", "")).toBe(upper("a", "b") + OUTDATED);
});

test("a last line that git has taken out of a conflict belongs to both branches' entries", async () => {
  const { json } = withStage(
    { run: (input) => `${input}\nend` },
    { "s.dat": "b\nc\n", "s.txt": `\n${conflict("Input: b\nb\n", "Input: c\nc\n")}end\n` },
  );
  expect((await json()).changes).toMatchObject([{ title: "merge conflict" }]);
});

test.each([
  ["a .dat", {}, "s.dat", "s.txt", "\nInput: echo 3\n"],
  ["a file that is one case", { files: "*.sh" }, "a.sh", "a.sh.s.txt", ""],
])(
  "in %s, a conflict does not hide a change of exit status",
  async (_, keys, file, name, header) => {
    const golden = header + conflict("1\n[exit 2]\n", "2\n[exit 2]\n");
    const { run, read } = withStage(
      { command: "sh", ...keys },
      { [file]: "echo 3", [name]: golden },
    );
    expect((await run(["-u"])).status).toBe(1);
    expect(read(name)).toContain("[exit 2]");
  },
);

test("an update of one case keeps both branches' entries for the others", async () => {
  const golden = upper("a") + conflict(transcript(["b", "ours"]), OUTDATED);
  const { run, read } = upInProcess({ "up.dat": "a\nb\nc\n", "up.txt": golden });
  expect([(await run(["-u", "up.dat:2"])).status, read("up.txt")]).toEqual([
    0,
    upper("a", "b") + OUTDATED,
  ]);
});

test.each([TODO, "# regtest: skip\n"])(
  "%j: a case takes the text that its own branch wrote",
  async (mark) => {
    const golden = `${upper("a")}\n${conflict("Input: b\nB\n", "Input: c\nby hand\n")}`;
    const { run, read } = upInProcess({ "up.dat": `a\nb\n${mark}c\n`, "up.txt": golden });
    expect([(await run(["-u"])).status, read("up.dat"), read("up.txt")]).toEqual([
      0,
      `a\nb\n${mark}# regtest: want by hand\nc\n`,
      upper("a", "b"),
    ]);
  },
);

test("if two branches give a marked case different texts, a person must choose", async () => {
  const files = {
    "up.dat": `a\n${TODO}b\n`,
    "up.txt": `${upper("a")}\nInput: b\n${conflict("ours\n", "theirs\n")}`,
  };
  const { json, read } = upInProcess(files);
  const { status, results } = await json(["-u"]);
  expect([status, results[0].error, read("up.dat"), read("up.txt")]).toEqual([
    1,
    expect.stringMatching(/up.txt:\d: unresolved merge conflict.*by hand/),
    ...Object.values(files),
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

const example = (text) => `${"`".repeat(32)} example\n${text}\n.\n(new)\n${"`".repeat(32)}\n`;
const passingTest = (name) => `===\n${name}\n===\nx\n---\n(new)\n\n`;

test.each([
  ["cram", `${conflict("Ours.\n", "Theirs.\n")}  $ echo a\n  a\n`],
  ["cram", conflict("  $ echo a\n  a\n", "  $ echo b\n  b\n")],
  ["cram", `  $ echo a\n  a\n${conflict("", "  $ echo b\n  b\n")}`],
  ["commonmark", conflict(example("a"), example("b"))],
  ["datadriven", `${conflict("# ours\n", "# theirs\n")}say\n----\n(new)\n`],
  ["tree-sitter", conflict(passingTest("a"), passingTest("b"))],
])("a conflict fails a %s file in which every case passes: %j", async (format, text) => {
  const { json, read } = inline(format, text);
  const { status, results } = await json(["-u"]);
  expect([status, results[0].error, read("s.t")]).toEqual([
    1,
    expect.stringMatching(/s.t:\d+: unresolved merge conflict/),
    text,
  ]);
});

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
