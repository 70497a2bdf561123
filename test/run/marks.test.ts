import { expect, test } from "vitest";
import { inProcess, upInProcess, withWorkers } from "../support/in-process.js";
import { linesAndKinds, transcript, upper } from "../support/project.js";

const run = (input) => (input.includes("throw") ? input.no.such : input.toUpperCase());

test("an update goes ahead around marked cases, and neither changes nor adds their text", async () => {
  const dat =
    "a\n# regtest: todo why\nb\n# regtest: todo\nthrow\n# regtest: skip\nc\n# regtest: todo\nnew\nd";
  const marked = transcript(["b", "right"], ["throw", "right"], ["c", "right"]);
  const { json, read } = inProcess(
    { "s.dat": dat, "s.txt": transcript(["a", "old"]) + marked },
    { stages: { s: { run } } },
  );
  const { status, summary, results } = await json(["-u"]);
  expect([status, read("s.txt")]).toEqual([0, upper("a") + marked + upper("d")]);
  expect(summary).toMatchObject({ cases: 6, todo: 3, skipped: 1, failed: 0 });
  expect(results[0].marked[0]).toEqual({ mark: "todo", file: "s.dat", line: 3, reason: "why" });
});

test("a todo that passes fails the run, and an update does not hide that", async () => {
  const { json, read } = upInProcess({ "up.dat": "# regtest: todo\na\nb", "up.txt": upper("a") });
  const { status, failures } = await json(["-u"]);
  expect([status, linesAndKinds(failures), read("up.txt")]).toEqual([
    1,
    [[2, "fixed"]],
    upper("a", "b"),
  ]);
});

test("a file that is one case has its mark in its first five lines", async () => {
  const files = {
    "a.c": "\n\n\n\n/* regtest: todo soon */",
    "b.c": "\n\n\n\n\n// regtest: todo",
    "c.c": "// regtest: skip\nthrow",
  };
  const { json, has } = inProcess(files, { stages: { s: { files: "*.c", run } } });
  const { results } = await json(["-u"]);
  expect(results.map(({ marked }) => marked?.[0])).toMatchObject([
    { mark: "todo", reason: "soon" },
    undefined,
    { mark: "skip" },
  ]);
  expect(Object.keys(files).map((name) => has(`${name}.s.txt`))).toEqual([false, true, false]);
});

test("a stage marks cases by globs or by a function", async () => {
  const stage = {
    files: "**/*.txt",
    format: "datadriven",
    run,
    todo: ["broken"],
    skip: (_, { name, line }) => name === "slow" && line === 5,
  };
  const { json } = inProcess(
    { "a.txt": "x\na\n----\n\nslow\nthrow\n----\n", "broken/b.txt": "x\nthrow\n----\n" },
    { stages: { s: stage } },
  );
  expect(await json(["-u"])).toMatchObject({ status: 0, summary: { todo: 1, skipped: 1 } });
});

test("a run in which every case is skipped cannot pass, and a mark that is on no case gets a note", async () => {
  const { run } = upInProcess({ "up.dat": "# regtest: skip\na\n# regtest: todo\n\n" });
  expect(await run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      /up.dat:3: this mark counts for nothing.*every case is marked to be skipped/s,
    ),
  });
});

test("a skipped case keeps an entry that it echoes in its own way", async () => {
  const golden = transcript(["a", "x"], ["b", "x"]);
  const { run, read } = inProcess(
    { "s.dat": "# regtest: skip\nA\nb", "s.txt": golden },
    { stages: { s: { run: (input) => ({ text: "x", echo: input.toLowerCase() }) } } },
  );
  expect([(await run(["-u"])).status, read("s.txt")]).toEqual([0, golden]);
});

test.each([
  ["x\ty", "x<TAB>y", 0],
  ["+f=2", "f=2", 0],
  ["print 9", "print 2", 1],
])(
  "the only skipped case, %j, with the entry %j in its place, gives %i",
  async (input, shown, status) => {
    const { run } = upInProcess({
      "up.dat": `a\n# regtest: skip\n${input}\nc`,
      "up.txt": upper("a", shown, "c"),
    });
    expect((await run()).status).toBe(status);
  },
);

test("a skipped case with no text does not hide a case that is gone", async () => {
  const { json, read } = upInProcess({
    "up.dat": "a\n# regtest: skip\nnew\nc",
    "up.txt": upper("a", "b", "c"),
  });
  expect((await json()).failures).toMatchObject([{ kind: "removed", input: "b" }]);
  expect([(await json(["-u"])).status, read("up.txt")]).toEqual([0, upper("a", "c")]);
});

test("the cases after a todo that kills its session are still checked", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs":
      'export default { stages: { s: { open: () => ({ run: (input) => (input === "die" ? process.exit(1) : input) }) } } };',
    "s.dat": "a\n# regtest: todo\ndie\nb",
    "s.txt": transcript(["a", "a"], ["b", "wrong"]),
  });
  const { failures, summary } = await json();
  expect([linesAndKinds(failures), summary.todo]).toEqual([[[4, "changed"]], 1]);
});

const TODO = "# regtest: todo\n";
const WANTED = transcript(["t", "wanted"]);
const counting = (close) => () => {
  let n = 0;
  return {
    run: (input) => (input === "t" ? `${++n}` : input.toUpperCase()),
    close: () => close?.(n),
  };
};
const counted = (dat, golden, close) =>
  inProcess({ "s.dat": dat, "s.txt": golden }, { stages: { s: { open: counting(close) } } });

test.each([
  ["moves up", `${TODO}t\na\nb`, upper("a", "b") + WANTED, WANTED + upper("a", "b")],
  [
    "moves down",
    `a\nb\n${TODO}t\nc`,
    WANTED + upper("a", "b"),
    upper("a", "b") + WANTED + upper("c"),
  ],
  [
    "gains a like below",
    `${TODO}t\na\nt`,
    WANTED + upper("a"),
    WANTED + upper("a") + transcript(["t", 2]),
  ],
  [
    "gains a like above",
    `t\na\n${TODO}t`,
    upper("a") + WANTED,
    transcript(["t", 1]) + upper("a") + WANTED,
  ],
  ["loses a like", `${TODO}t\na`, WANTED + upper("a") + transcript(["t", 2]), WANTED + upper("a")],
  [
    "has a like that changes",
    `${TODO}t\nt`,
    WANTED + transcript(["t", 9]),
    WANTED + transcript(["t", 2]),
  ],
])("a todo that %s keeps its text", async (_, dat, before, after) => {
  const { run, read } = counted(dat, before);
  expect([(await run()).status, (await run(["-u"])).status, (await run()).status]).toEqual([
    1, 0, 0,
  ]);
  expect(read("s.txt")).toBe(after);
});

test.each([
  ["a like is added beside it", `t\n${TODO}t`, WANTED, 2],
  ["it has changed places with a like", `t\n${TODO}t`, WANTED + transcript(["t", 2]), 2],
  ["it has moved, and a like has taken its place", `t\na\n${TODO}t`, WANTED + upper("a"), 2],
  [
    "one of three likes is gone",
    "t\n# regtest: skip\nt",
    transcript(["t", 1], ["t", 2], ["t", 3]),
    8,
  ],
])("where %s, an update is refused, and its advice works", async (_, dat, before, line) => {
  const { json, read, write } = counted(dat, before);
  const { results } = await json(["-u"]);
  expect([results[0].error, read("s.txt")]).toEqual([
    expect.stringContaining(`entry on line ${line} may hold`),
    before,
  ]);
  const others = dat.includes("a") ? upper("a") : "";
  write("s.txt", transcript(["t", "any"]) + others + WANTED);
  expect([(await json(["-u"])).status, read("s.txt")]).toEqual([
    0,
    transcript(["t", 1]) + others + WANTED,
  ]);
});

test("a closing that changes after a marked case is for the person to write, but #save knows it", async () => {
  const { run, json, read, write } = counted(
    `t\na\n${TODO}t\n`,
    `${upper("a") + WANTED}total 1\n`,
    (n) => `total ${n}`,
  );
  expect((await json(["-u"])).results[0].error).toMatch(
    /s\.dat:4; make that change in the golden by hand$/,
  );
  write("s.txt", read("s.txt").replace("total 1", "total 2"));
  expect((await run(["-u"])).status).toBe(0);
  await run(["--console", "s"], { input: "t\n#save s.dat\n" });
  expect(read("s.txt")).toBe(
    `${transcript(["t", 1]) + upper("a") + WANTED + transcript(["t", 3])}total 3\n`,
  );
});

test("a skipped case that has moved keeps the entry that it has echoed", async () => {
  const golden = transcript(["a", "x"], ["b", "x"], ["c", "x"]);
  const { json, read } = inProcess(
    { "s.dat": "b\nc\n# regtest: skip\nA", "s.txt": golden },
    { stages: { s: { run: (input) => ({ text: "x", echo: input.toLowerCase() }) } } },
  );
  expect([(await json(["-u"])).status, read("s.txt")]).toEqual([
    0,
    transcript(["b", "x"], ["c", "x"], ["A", "x"]),
  ]);
});

test.each([
  [
    "a skip that has changed places with its like",
    "b\nf\n# regtest: skip\nb",
    transcript(["b", "wanted"]) + upper("f", "b"),
  ],
  [
    "a todo that is reworded past recognition",
    `a\n${TODO}other\nc`,
    upper("a") + transcript(["b", "wanted"]) + upper("c"),
  ],
  ["a case whose mark is a line too high", `${TODO}# why\nb`, transcript(["b", "wanted"])],
])("%s keeps its text", async (_, dat, golden) => {
  const { run, read } = upInProcess({ "up.dat": dat, "up.txt": golden });
  expect([(await run(["-u"])).status, read("up.txt")]).toEqual([1, golden]);
});

test("the text of a last todo that throws is not shown as a part of the closing", async () => {
  const open = () => ({ run, close: () => "total 2" });
  const { json } = inProcess(
    { "s.dat": `${TODO}throw`, "s.txt": `${transcript(["throw", "wanted"])}total 1\n` },
    { stages: { s: { open } } },
  );
  expect((await json()).failures).toMatchObject([{ closing: true, expected: "total 1\n" }]);
});

test.each([
  ["todo", `${upper("a")}Input: b\nby hand\n`, []],
  ["todo", `${upper("a")}Input: b\nby hand\n`, ["-w"]],
  ["todo", `${upper("a")}\ninput b\nby hand\n`, []],
  ["skip", `Input: b\nby hand\n${upper("a")}`, []],
])("the text of a %s is kept, though its header has a slip: %j %j", async (mark, golden, flags) => {
  const { json, read } = upInProcess({ "up.dat": `a\n# regtest: ${mark}\nb`, "up.txt": golden });
  const { status, results } = await json(["-u", ...flags]);
  expect([status, read("up.txt")]).toEqual([1, golden]);
  expect(results[0].error).toContain("add an empty line and its exact Input: line");
});

test("--full, or a run of that case alone, shows how a todo's output differs", async () => {
  const { run } = upInProcess({
    "up.dat": "a\n# regtest: todo not yet\nt\n",
    "up.txt": upper("a") + WANTED,
  });
  const diff = /todo: not yet\n *up.dat:3.*- wanted\n.*\+ T\n/s;
  expect((await run()).stdout).not.toMatch(diff);
  for (const args of [["--full"], ["up.dat:3"]])
    expect(await run(args)).toMatchObject({ status: 0, stdout: expect.stringMatching(diff) });
});

test("a todo with no expected text is listed as such, until an update brings it its text", async () => {
  const { run, json, write } = upInProcess({ "up.dat": `a\n${TODO}t\n`, "up.txt": upper("a") });
  expect((await run()).stdout).toContain("the todo at up.dat:3 has no expected text");
  expect((await json()).results[0].marked).toMatchObject([{ noExpectedText: true }]);
  write("expected/up2.txt", WANTED);
  expect((await run(["-u"])).stdout).not.toContain("no expected text");
});
