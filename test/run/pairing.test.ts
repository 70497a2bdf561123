// Cases that are reworded, moved, or in a renamed file: how they are reported, and what an update does.

import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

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

test("the JSON report has the added and removed failures, their kinds, and the pairs", async () => {
  const report = await sweep().json();
  const kinds = Object.fromEntries(report.changes.map(({ title, cases }) => [title, cases]));
  expect(kinds).toEqual({
    "case added, not yet in the golden": 12,
    "case removed, but still in the golden": 12,
    "twice → double": 12,
    "value +985": 1,
  });
  expect(report.failures.map(({ kind, changes }) => [kind, changes])).toEqual([
    ...NUMBERS.map(() => ["removed", ["gi7hnuh"]]),
    ...NUMBERS.map(() => ["added", ["q4leqyj"]]),
  ]);
  expect(report.pairs[6]).toEqual({
    from: { golden: "s.txt", line: 20, input: "twice 7" },
    to: { golden: "s.txt", file: "s.dat", line: 7 },
    changes: [idOf(report, "twice"), idOf(report, "value")],
  });
});

test("an unlike case stays added, and the report says what else its id accepts", async () => {
  const { stdout } = await sweep(["?"]).run();
  expect(stdout).toMatch(/1 case: +case added/);
  expect(stdout).toContain("also accept every case that was reworded or moved");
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

test("where a file is one case, a renamed file is found by its golden's text", async () => {
  const { run } = withStage(
    { files: "*.src", run: (source) => source },
    {
      "new.src": "one\ntwo\nthree\nfive\n",
      "old.src.s.txt": "one\ntwo\nthree\nfour\n",
      "other.src": "nothing like it\n",
    },
  );
  const { stdout } = await run();
  expect(stdout).toMatch(/new.src:1.*old.src.s.txt:1.*- four\n.*\+ five/s);
  expect(stdout).not.toMatch(/other.src:1/);
});

const [TODO, SKIP] = ["# regtest: todo\n", "# regtest: skip\n"];
const byHand = (input) => transcript([input, "by hand"]);

test.each([TODO, SKIP])("%j: a reworded case keeps its text, also when it moves", async (mark) => {
  const { run, read } = upInProcess({
    "up.dat": `a\nc\n${mark}b + x + 1\n`,
    "up.txt": byHand("b + x") + upper("a", "c"),
  });
  expect([await run(["-u"]), read("up.txt")]).toMatchObject([
    {
      status: 0,
      stderr: expect.stringMatching(/up.dat:4 has taken the expected text of "b \+ x"/),
    },
    upper("a", "c") + byHand("b + x + 1"),
  ]);
});

test.each([TODO, SKIP])("%j: two cases that change files keep their texts", async (mark) => {
  const { run, read } = upInProcess({
    "up1.dat": `a\n${mark}y\n`,
    "up1.txt": upper("a") + byHand("x"),
    "up2.dat": `${mark}x\n`,
    "up2.txt": transcript(["y", "also by hand"]),
    "up3.dat": "b\n",
  });
  await run(["-u"]);
  expect(read("up1.txt") + read("up2.txt")).toContain(transcript(["y", "also by hand"]));
  expect(read("up2.txt")).toContain(byHand("x"));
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

test("accepting the removed cases takes a marked case's text to its new file", async () => {
  const { run, read } = upInProcess({
    "up1.dat": "a\n",
    "up1.txt": upper("a") + byHand("x"),
    "up2.dat": `b\n${TODO}x\n`,
    "up2.txt": upper("b"),
  });
  expect((await run(["--accept", "gi7hnuh"])).status).toBe(0);
  expect([read("up1.txt"), read("up2.txt")]).toEqual([upper("a"), upper("b") + byHand("x")]);
});

test("a renamed todo file takes its golden's text along", async () => {
  const { run, read, has, path } = withStage(
    { files: "*.src", orphans: "*.txt", run: () => "the answer is 41" },
    { "old.src": "// regtest: todo\n", "old.src.s.txt": "the answer is 42\n" },
  );
  renameSync(path("old.src"), path("new.src"));
  expect((await run()).stdout).toContain("--update");
  expect((await run(["-u", "--prune"])).stderr).toMatch(/^note: .*text of old.src.s.txt\n$/);
  expect([read("new.src.s.txt"), has("old.src.s.txt")]).toEqual(["the answer is 42\n", false]);
});

test("an ordinary case is reworded beside a todo that has no text, and the todo gets none", async () => {
  const { run, read } = upInProcess({
    "up.dat": `${TODO}print 7\nprint 1 + 2\n`,
    "up.txt": upper("print 1"),
  });
  expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, upper("print 1 + 2")]);
});

test("a refusal names every entry in the way, and giving the todo an entry settles it", async () => {
  const golden = upper("a", "b", "c", "d");
  const { json, write } = upInProcess({ "up.dat": `a\n${TODO}bug\nd\n`, "up.txt": golden });
  expect((await json(["-u"])).results[0].error).toMatch(
    /entries on lines 5, 8 may hold the text of the marked case at up.dat:3; give that case its own entry/,
  );
  write("up.txt", golden.replace("\nInput: d", `${byHand("bug")}$&`));
  expect((await json(["-u"])).status).toBe(0);
});

test("text that is dropped while a marked case has none is printed", async () => {
  const { run } = upInProcess({
    "up1.dat": `${SKIP}quite different\na\nb\n`,
    "expected/up1.txt": upper("a", "b") + byHand("x"),
    "expected/up2.txt": byHand("y"),
  });
  expect((await run(["-u"])).stderr).toMatch(/up1.txt:8, .*:\nInput: x\nby hand\n$/);
  expect((await run(["--prune"])).stderr).toMatch(/up2.txt:2, .*:\nInput: y\nby hand\n$/);
});

test("nothing is printed where every marked case has its text", async () => {
  const { run } = upInProcess({
    "up.dat": `${TODO}x\na\n`,
    "up.txt": byHand("x") + upper("a", "b"),
  });
  expect(await run(["-u"])).toMatchObject({ status: 0, stderr: "" });
});

test.each(["print 3 * 4", "print 3 - 4", "print 2 ^ 8"])(
  "a todo with no text does not inherit that of %j, which is deleted elsewhere",
  async (deleted) => {
    const { run, read } = upInProcess({
      "up.dat": `a\n${TODO}print 9 - 4\n`,
      "up.txt": upper(deleted, "a"),
    });
    expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, upper("a")]);
  },
);

test("after a rename and an update, the old golden gives a todo with no text nothing", async () => {
  const { run, read, has } = upInProcess({
    "up2.dat": `let x = 1 + 2\n${TODO}let x = 1 + 3\n`,
    "expected/up1.txt": upper("let x = 1 + 2"),
  });
  await run(["-u"]);
  expect(await run(["-u", "--prune"])).toMatchObject({ status: 0, stderr: "" });
  expect(read("expected/up2.txt")).toBe(upper("let x = 1 + 2"));
  expect(has("expected/up1.txt")).toBe(false);
});

test("an update of one file prints the text of a marked case that has moved to another", async () => {
  const { run } = upInProcess({
    "up1.dat": "a\n",
    "up1.txt": upper("a") + byHand("x"),
    "up2.dat": `b\n${TODO}wholly reworded\n`,
  });
  expect((await run(["-u", "up1.dat"])).stderr).toMatch(/^note: .*:\nInput: x\nby hand\n$/);
});

test("a reworded todo is not listed as having no expected text", async () => {
  const { run } = upInProcess({ "up.dat": `${TODO}say 1\n`, "up.txt": byHand("print 1") });
  expect((await run()).stdout).not.toContain("no expected text");
});

test("reworded cases are not printed as dropped, though a todo has no text", async () => {
  const { run } = upInProcess({
    "up.dat": `${TODO}bug\nsay 1\nsay 2\n`,
    "up.txt": upper("print 1", "print 2"),
  });
  expect(await run(["-u"])).toMatchObject({ status: 0, stderr: "" });
});

test("where a reworded todo's input repeats, the text that it does not take is printed", async () => {
  const { run, read } = upInProcess({
    "up.dat": `${TODO}say x\nsay x\n`,
    "up.txt": upper("print x") + byHand("print x"),
  });
  const { stderr } = await run(["-u"]);
  expect(read("up.txt") + stderr).toContain("by hand");
});

test("the text of a marked case that has moved to another stage is printed", async () => {
  const stage = { run: (input) => input.toUpperCase() };
  const { run } = inProcess(
    { "s.dat": "a\n", "s.txt": upper("a") + byHand("x"), "t.dat": `b\n${TODO}x\n` },
    { stages: { s: stage, t: stage } },
  );
  expect((await run(["-u"])).stderr).toMatch(/^note: .*:\nInput: x\nby hand\n$/);
});

test("a marked case keeps its text when its file, with a golden beside it, is merged into another", async () => {
  const { run, read } = upInProcess({
    "up1.dat": `a\n${TODO}x\n`,
    "up1.txt": upper("a"),
    "up2.txt": byHand("x"),
  });
  expect([(await run(["-u"])).status, read("up1.txt")]).toEqual([0, upper("a") + byHand("x")]);
});

test("after --prune has deleted a renamed todo's golden, no update is offered for its text", async () => {
  const { run } = withStage(
    { files: "*.src", orphans: "*.txt", run: () => "the answer is 41" },
    { "new.src": "// regtest: todo\n", "old.src.s.txt": "the answer is 42\n" },
  );
  const { stdout, stderr } = await run(["--prune"]);
  expect([stdout.includes("--update"), stderr.includes("the answer is 42")]).toEqual([false, true]);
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

test.each(["t.dat", "misnamed.dat"])(
  "--prune prints a marked case's text after its file is renamed to %s",
  async (name) => {
    const stage = { run: (input) => input.toUpperCase() };
    const { run } = inProcess(
      {
        [name]: `a\n${SKIP}x, reworded\n`,
        "t0.dat": "b",
        "expected/s.txt": upper("a") + byHand("x"),
      },
      { stages: { s: stage, t: stage } },
    );
    await run(["-u"]);
    expect((await run(["--prune"])).stderr).toMatch(/s.txt:5, .*:\nInput: x\nby hand\n$/);
  },
);

test("an update of one file prints nothing if the marked cases of the others have their text", async () => {
  const { run } = upInProcess({
    "up1.dat": "a\n",
    "up1.txt": upper("a", "z") + byHand("x"),
    "up2.dat": `b\n${TODO}x\n${SKIP}y\n`,
    "up2.txt": upper("b") + byHand("x") + byHand("y"),
  });
  expect(await run(["-u", "up1.dat"])).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  ["another file", TODO, { "up1.txt": upper("a") + byHand("x"), "up2.txt": upper("b", "x") }],
  ["another file", SKIP, { "up1.txt": upper("a") + byHand("x"), "up2.txt": upper("b", "x") }],
  ["its file", SKIP, { "up1.txt": upper("a"), "up2.txt": byHand("x") + upper("b", "x") }],
  [
    "a merged file",
    SKIP,
    { "up1.txt": upper("a"), "up2.txt": upper("b", "x"), "expected/up3.txt": byHand("x") },
  ],
])(
  "a marked case that replaces its copy in %s has its text printed (%j)",
  async (_, mark, goldens) => {
    const { run } = upInProcess({ "up1.dat": "a\n", "up2.dat": `b\n${mark}x\n`, ...goldens });
    expect((await run(["-u", "--prune"])).stderr).toMatch(/^note: .*:\nInput: x\nby hand\n$/);
  },
);

test("a note names both texts if two old goldens disagree about a marked case", async () => {
  const { run } = upInProcess({
    "up3.dat": `a\n${TODO}x\n`,
    "up1.txt": upper("a") + byHand("x"),
    "up2.txt": upper("a") + transcript(["x", "corrected"]),
  });
  expect((await run(["-u"])).stderr).toMatch(
    /^note: .*up3.dat:3 has taken the expected text at up1.txt:5, but up2.txt:5 has different text.*\n$/,
  );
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
  expect(read("up.txt")).toBe(golden + byHand("b + x + 1"));
});

test("if a todo takes a deleted neighbour's text by a guess, its own text is printed", async () => {
  const { run } = upInProcess({
    "up.dat": `${TODO}print pow(2, 10)\n`,
    "up.txt": byHand("print 2 ^ 10") + upper("print Math.pow(2, 3)"),
  });
  expect((await run(["-u"])).stderr).toMatch(/:\nInput: print 2 \^ 10\nby hand\n$/);
});

test("a marked case that takes a deleted copy's spelling has its text printed", async () => {
  const { run } = upInProcess({
    "up.dat": `${SKIP}7/2\na\n`,
    "up.txt": byHand("7 / 2") + upper("7/2", "a"),
  });
  expect((await run(["-u"])).stderr).toMatch(/^note: .*:\nInput: 7 \/ 2\nby hand\n$/);
});

test("a reworded todo, which passes when run alone, is not suggested for a rerun", async () => {
  const { run } = upInProcess({ "up.dat": `${TODO}say 1\n`, "up.txt": byHand("print 1") });
  const { status, stdout } = await run();
  expect([status, stdout.match(/^To \w+/gm)]).toEqual([1, ["To review", "To accept"]]);
});
