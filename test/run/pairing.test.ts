// Cases that are reworded, moved, or in a renamed file: how they are reported, and what an update does.

import { expect, test } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
import { transcript, upper, want } from "../support/project.js";

const NUMBERS = Array.from({ length: 12 }, (_, n) => n + 1);
const lines = (inputs) => `${inputs.join("\n")}\n`;
const doubling = (slip) => ({
  run(input) {
    const n = Number(input.split(" ")[1]);
    return `value ${n === slip ? 999 : 2 * n}`;
  },
});
const doubled = (word, numbers = NUMBERS) =>
  transcript(...numbers.map((n) => [`${word} ${n}`, `value ${2 * n}`]));
const sweep = (more = []) =>
  withStage(doubling(7), {
    "s.dat": lines([...NUMBERS.map((n) => `double ${n}`), ...more]),
    "s.txt": doubled("twice"),
  });
const idOf = ({ changes }, title) => changes.find((kind) => kind.title.startsWith(title)).id;

test("a keyword that is renamed in all inputs is one kind, and a wrong output stands beside the right one", async () => {
  const { stdout } = await sweep().run();
  expect(stdout).toMatch(/12 cases: twice → double/);
  expect(stdout).toMatch(/- value 14\n.*\n *\+ value 999/);
  expect(stdout).toMatch(/s.txt +12 cases: 12 reworded/);
  expect(stdout).not.toMatch(/added|removed/);
});

test("accepting the rename leaves the wrong output red, and still paired", async () => {
  const { json, run, read } = sweep();
  const { status, stdout } = await run(["--accept", idOf(await json(), "twice → double")]);
  expect([status, stdout]).toEqual([1, expect.stringContaining("1 reworded; 11 accepted")]);
  const others = NUMBERS.filter((n) => n !== 7);
  expect(read("s.txt")).toBe(doubled("twice", [7]) + doubled("double", others));
  expect((await run()).stdout).toMatch(/- value 14/);
});

test("the JSON report has each reworded case as one failure, and its old place among the pairs", async () => {
  const report = await sweep().json();
  const kinds = Object.fromEntries(report.changes.map(({ title, cases }) => [title, cases]));
  expect(kinds).toEqual({ "twice → double": 12, "value +985": 1 });
  expect(report.failures.map(({ line, kind }) => [line, kind])).toEqual(
    NUMBERS.map((n) => [n, "changed"]),
  );
  const changes = [idOf(report, "twice"), idOf(report, "value")];
  expect(report.failures[6]).toMatchObject({
    input: "double 7",
    expected: "value 14\n",
    actual: "value 999\n",
    changes,
  });
  expect(report.pairs.find(({ to }) => to.line === 7)).toEqual({
    from: { golden: "s.txt", line: 20, input: "twice 7" },
    to: { golden: "s.txt", file: "s.dat", line: 7 },
    changes,
  });
  expect(Object.keys(JSON.parse(report.stdout))).toEqual([
    "version",
    "ok",
    "summary",
    "results",
    "changes",
    "orphans",
    "pairs",
  ]);
});

test.each([
  ["case added", (golden) => golden + transcript(["?", "value NaN"])],
  ["case removed", (golden) => golden.replace(upper("unrelated"), "")],
])("accepting %j writes the one case that it counts, and no reworded one", async (title, after) => {
  const { json, read, write } = sweep(["?"]);
  const golden = upper("unrelated") + doubled("twice");
  write("s.txt", golden);
  const { id, cases } = (await json()).changes.find((kind) => kind.title.startsWith(title));
  expect([cases, (await json(["--accept", id])).status, read("s.txt")]).toEqual([
    1,
    1,
    after(golden),
  ]);
});

test.each([
  ["q4leqyj", "added"],
  ["gi7hnuh", "removed"],
])("the id %s of %s cases does not stand for reworded ones", async (id) => {
  const { run, read } = sweep();
  expect([(await run(["--accept", id])).status, read("s.txt")]).toEqual([2, doubled("twice")]);
});

test("accepting added and removed cases leaves a case that has moved with a regression", async () => {
  const { json, read } = withStage(doubling(7), {
    "s1.dat": "twice 1\n",
    "s1.txt": doubled("twice", [1, 7]) + upper("unrelated"),
    "s2.dat": "twice 2\ntwice 7\n?\n",
    "s2.txt": doubled("twice", [2]),
  });
  const report = await json();
  const ids = ["case added", "case removed"].map((title) => idOf(report, title));
  expect(await json(["--accept", ids.join()])).toMatchObject({
    status: 1,
    failures: [{ file: "s2.dat", line: 2, expected: "value 14\n", actual: "value 999\n" }],
  });
  expect([read("s1.txt"), read("s2.txt")]).toEqual([
    doubled("twice", [1, 7]),
    doubled("twice", [2]) + transcript(["?", "value NaN"]),
  ]);
});

test.each(["junit", "tap", "github", "markdown", "html"])(
  "%s shows the old output beside the new",
  async (reporter) => {
    const { stdout } = await sweep().run(["--reporter", reporter]);
    expect(stdout).toMatch(/value .{0,9}14.{1,90}value .{0,9}999/s);
  },
);

test("a reworded case that is run alone is compared with its old entry", async () => {
  expect((await sweep().run(["s.dat:7"])).stdout).toMatch(/- value 14/);
});

test("cases that have only moved take one line, even where normalize makes their outputs equal", async () => {
  const { run } = withStage(
    { run: (input) => `${input} at noon`, normalize: (text) => text.replace(/at \w+/, "") },
    {
      "s.dat": "c\nd\ne\na\nb\n",
      "s.txt": transcript(...[..."abcde"].map((input) => [input, `${input} at dawn`])),
    },
  );
  const { status, stdout } = await run();
  expect([status, stdout.match(/.*case moved.*|Input/g)]).toEqual([
    1,
    [expect.stringContaining("2 cases: case moved")],
  ]);
});

test.each([
  ["in expected/", "expected/"],
  ["beside it", ""],
])("a renamed .dat is compared with its old golden %s", async (_, folder) => {
  const { run, has } = withStage(
    { ...doubling(7), footer: "the end" },
    {
      "s2.dat": lines(NUMBERS.map((n) => `twice ${n}`)),
      [`${folder}s1.txt`]: `${doubled("twice")}the end\n`,
    },
  );
  const { stdout } = await run();
  expect(stdout).toMatch(/11 cases: case moved/);
  expect(stdout).toMatch(/its entry was at .*s1.txt:20\n *- value 14/);
  await run(["-u"]);
  expect([has(`${folder}s1.txt`), has(`${folder}s2.txt`)]).toEqual([true, true]);
});

test("a case that has moved is compared in both its views, and accepted in both", async () => {
  const { run, json, write, read } = inProcess({ "translator1.dat": "a=1\nb=2\nprint c\n" });
  await run(["-u"]);
  write("translator1.dat", "b=2\nprint c\n");
  write("translator2.dat", "a=1\n");
  write("translator1.out", read("translator1.out").replace("a = 1", "a = 7"));
  expect((await run()).stdout).toMatch(/- .*a = 7.*\+ .*a = 1/s);
  const { changes } = await json();
  const ids = changes.filter(({ title }) => !/added|removed/.test(title)).map(({ id }) => id);
  expect((await run(["--accept", ids.join()])).status).toBe(0);
});

test.each([
  ["beside it", "old/s.txt"],
  ["in expected/", "old/expected/s.txt"],
])(
  "a .dat that keeps its name in another folder is compared with its old golden %s",
  async (_, golden) => {
    const { json } = withStage(doubling(7), {
      "new/s.dat": "twice 7\n",
      [golden]: doubled("twice", [7]),
    });
    expect(await json()).toMatchObject({
      failures: [{ kind: "changed", expected: "value 14\n", actual: "value 999\n" }],
      pairs: [{ from: { golden } }],
    });
  },
);

const [TODO, SKIP] = ["# regtest: todo\n", "# regtest: skip\n"];
const BY_HAND = want("by hand");
const byHand = (input) => transcript([input, "by hand"]);

test.each([TODO, SKIP])("%j: a reworded case takes its text, also when it moves", async (mark) => {
  const { run, read } = upInProcess({
    "up.dat": `a\nc\n${mark}b + x + 1\n`,
    "up.txt": byHand("b + x") + upper("a", "c"),
  });
  expect([(await run(["-u"])).status, read("up.dat"), read("up.txt")]).toEqual([
    0,
    `a\nc\n${mark}${BY_HAND}b + x + 1\n`,
    upper("a", "c"),
  ]);
});

test.each([TODO, SKIP])("%j: two cases that change files keep their texts", async (mark) => {
  const { run, read } = upInProcess({
    "up1.dat": `a\n${mark}y\n`,
    "up1.txt": upper("a") + byHand("x"),
    "up2.dat": `${mark}x\nc\n`,
    "up2.txt": transcript(["y", "also by hand"]),
    "up3.dat": "b\n",
  });
  await run(["-u"]);
  expect(["up1.dat", "up1.txt", "up2.dat", "up2.txt"].map(read)).toEqual([
    `a\n${mark}${want("also by hand")}y\n`,
    upper("a"),
    `${mark}${BY_HAND}x\nc\n`,
    upper("c"),
  ]);
});

test("a marked case's old entry stays while its new golden cannot be updated", async () => {
  const run = (input) => (input === "throw" ? JSON.parse("") : input.toUpperCase());
  const golden = upper("a") + byHand("x");
  const project = withStage(
    { run },
    { "s1.dat": "a\n", "s1.txt": golden, "s2.dat": `throw\n${TODO}x\n` },
  );
  expect([(await project.run(["-u"])).status, project.read("s1.txt")]).toEqual([1, golden]);
});

test("accepting the move of a marked case takes its text to its new file", async () => {
  const { json, read } = upInProcess({
    "up1.dat": "a\n",
    "up1.txt": upper("a") + byHand("x"),
    "up2.dat": `b\n${TODO}x\n`,
    "up2.txt": upper("b"),
  });
  expect((await json(["--accept", idOf(await json(), "case moved")])).status).toBe(0);
  expect(["up1.txt", "up2.dat", "up2.txt"].map(read)).toEqual([
    upper("a"),
    `b\n${TODO}${BY_HAND}x\n`,
    upper("b"),
  ]);
});

test("a renamed todo file's golden is neither copied nor pruned", async () => {
  const { json, has } = withStage(
    { files: "*.src", run: () => "the answer is 41" },
    { "new.src": "// regtest: todo\n", "old.src.s.txt": "the answer is 42\n" },
  );
  expect(await json(["-u", "--prune"])).toMatchObject({ status: 1, orphans: ["old.src.s.txt"] });
  expect([has("new.src.s.txt"), has("old.src.s.txt")]).toEqual([false, true]);
});

test("an ordinary case is reworded beside a todo that has no text, and the todo gets none", async () => {
  const { run, read } = upInProcess({
    "up.dat": `${TODO}print 7\nprint 1 + 2\n`,
    "up.txt": upper("print 1"),
  });
  expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, upper("print 1 + 2")]);
  expect(read("up.dat")).toBe(`${TODO}print 7\nprint 1 + 2\n`);
});

test("entries that are deleted around a todo with no text do not stop an update", async () => {
  const dat = `a\n${TODO}bug\nd\n`;
  const { run, read } = upInProcess({ "up.dat": dat, "up.txt": upper("a", "b", "c", "d") });
  expect([(await run(["-u"])).status, read("up.dat"), read("up.txt")]).toEqual([
    0,
    dat,
    upper("a", "d"),
  ]);
});

test.each(["print 3 * 4", "print 3 - 4", "print 2 ^ 8"])(
  "a todo with no text does not inherit that of %j, which is deleted elsewhere",
  async (deleted) => {
    const { run, read } = upInProcess({
      "up.dat": `a\n${TODO}print 9 - 4\n`,
      "up.txt": upper(deleted, "a"),
    });
    expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, upper("a")]);
    expect(read("up.dat")).toBe(`a\n${TODO}print 9 - 4\n`);
  },
);

test("after a rename and an update, the old golden gives a todo with no text nothing", async () => {
  const dat = `let x = 1 + 2\n${TODO}let x = 1 + 3\n`;
  const { run, read } = upInProcess({ "up2.dat": dat, "expected/up1.txt": upper("let x = 1 + 2") });
  await run(["-u"]);
  await run(["-u"]);
  expect([read("up2.dat"), read("expected/up2.txt")]).toEqual([dat, upper("let x = 1 + 2")]);
});

test("a reworded todo is not listed as having no expected text", async () => {
  const { run } = upInProcess({ "up.dat": `${TODO}say 1\n`, "up.txt": byHand("print 1") });
  expect((await run()).stdout).not.toContain("no expected text");
});

test("where a reworded todo's input repeats, it takes the entry in its own place", async () => {
  const { run, read } = upInProcess({
    "up.dat": `${TODO}say x\nsay x\n`,
    "up.txt": byHand("print x") + upper("print x"),
  });
  expect([(await run(["-u"])).status, read("up.dat"), read("up.txt")]).toEqual([
    0,
    `${TODO}${BY_HAND}say x\nsay x\n`,
    upper("say x"),
  ]);
});

test("a marked case keeps its text when its file, with a golden beside it, is merged into another", async () => {
  const { run, read } = upInProcess({
    "up1.dat": `a\n${TODO}x\n`,
    "up1.txt": upper("a"),
    "up2.txt": byHand("x"),
  });
  expect([(await run(["-u", "--prune"])).status, read("up1.dat"), read("up1.txt")]).toEqual([
    0,
    `a\n${TODO}${BY_HAND}x\n`,
    upper("a"),
  ]);
});

test("accepting another kind leaves a moved todo's text where it is", async () => {
  const files = {
    "up1.dat": "a\n",
    "up1.txt": upper("a") + byHand("x"),
    "up2.dat": `b\n${TODO}x\n`,
    "up2.txt": transcript(["b", "old"]),
  };
  const { run, json, read } = upInProcess(files);
  await run(["--accept", idOf(await json(), "old")]);
  expect([read("up1.txt"), read("up2.txt")]).toEqual([files["up1.txt"], upper("b")]);
});

test("an update counts reworded and moved cases as the check does", async () => {
  expect((await sweep(["?"]).run(["-u"])).stdout).toMatch(/13 cases: 12 reworded, 1 added\n/);
  const { run } = upInProcess({ "up.dat": "b\na\n", "up.txt": upper("a", "b") });
  expect((await run(["-u"])).stdout).toMatch(/2 cases: 1 moved\n/);
});

test("a reworded todo that is selected alone takes its text, and one that is not selected waits", async () => {
  const golden = upper("a", "c") + byHand("b + x");
  const { run, read } = upInProcess({ "up.dat": `a\nc\n${TODO}b + x + 1\n`, "up.txt": golden });
  expect((await run(["up.dat:4"])).stdout).not.toContain("no expected text");
  expect((await run(["-u", "up.dat:1"])).stdout).not.toContain("b + x");
  expect(read("up.txt")).toBe(golden);
  await run(["-u", "up.dat:4"]);
  expect(read("up.dat")).toBe(`a\nc\n${TODO}${BY_HAND}b + x + 1\n`);
});

test("a reworded todo, which passes when run alone, is not suggested for a rerun", async () => {
  const { run } = upInProcess({ "up.dat": `${TODO}say 1\n`, "up.txt": byHand("print 1") });
  const { status, stdout } = await run();
  expect([status, stdout.match(/^To \w+/gm)]).toEqual([1, ["To review", "To accept"]]);
});
