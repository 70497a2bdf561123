// A report has a tally for each stage, and one stage's noise never buries another.

import { expect, test } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
import { project, ROOT, transcript, upper, want } from "../support/project.js";

const range = (count) => Array.from({ length: count }, (_, n) => n);
const echo = (input) => input;
/** A word of letters for each number, so that no two changes are alike. */
const word = (n) => [...`${(n + 7) ** 3}`].map((digit) => "bcdfghjklm"[digit]).join("");

/** Stages that print their input. Each has a `.dat` with these outputs and expected texts. */
function echoing(casesByStage, run = echo) {
  const all = Object.entries(casesByStage);
  const files = all.flatMap(([name, cases]) => [
    [`${name}.dat`, cases.map(([output]) => output).join("\n")],
    [`${name}.txt`, transcript(...cases)],
  ]);
  const stages = Object.fromEntries(all.map(([name]) => [name, { run }]));
  return inProcess(Object.fromEntries(files), { stages });
}

test("a green run of the project's own suites has at most 8 lines", async () => {
  const { status, stdout, stderr } = await project().run([ROOT]);
  expect(status).toBe(0);
  expect((stdout + stderr).match(/\n/g).length).toBeLessThanOrEqual(8);
  expect(stdout).toMatch(/^(\w+ +[\d,]+ cases passed\n)+\d+ goldens: \d+ passed .*\n$/);
});

test("a green run has a line for each stage and the summary, and --full lists the goldens", async () => {
  const { run } = echoing({
    lexer: [
      ["a", "a"],
      ["b", "b"],
    ],
    asm: [["c", "c"]],
  });
  const ending =
    "asm    1 case passed\nlexer  2 cases passed\n2 goldens: 2 passed (3 cases in 2 files)\n";
  expect((await run()).stdout).toBe(ending);
  expect((await run(["--full"])).stdout).toBe(
    `pass  asm.txt    1 case\npass  lexer.txt  2 cases\n\n${ending}`,
  );
});

test.each([
  [[], "up  3 cases failed, 1 passed, 1 todo, 1 skipped"],
  [["-u"], "up  3 cases updated, 1 passed, 1 todo, 1 skipped"],
  [["-g", "same"], "up  1 case passed"],
])("with %j, a stage's tally is %j", async (args, tally) => {
  const { run } = upInProcess({
    "up.dat": `same\nchanged\n1\n# regtest: todo\n${want("x")}a\n# regtest: skip\nb`,
    "up.txt": upper("same") + transcript(["changed", "old"]) + upper("removed entry"),
  });
  expect((await run(args)).stdout.split("\n")).toContain(tally);
});

const onFiles = (stage) => ({ files: "*.in", run: echo, ...stage });
const OUTPUTS = { golden: { out: "a.out", err: "a.err" } };

test.each([
  [
    "a golden that two stages share once",
    { o0: onFiles({ golden: "a.out" }), o2: onFiles({ golden: "a.out" }) },
    "1 golden: 1 passed (2 cases in 1 file)",
  ],
  [
    "a shared golden as failed if one stage fails",
    { o0: onFiles({ golden: "a.out", run: () => "b" }), o2: onFiles({ golden: "a.out" }) },
    "1 golden: 1 failed, 0 passed (2 cases in 1 file)",
  ],
  [
    "no golden for an output that was not produced",
    { s: onFiles({ ...OUTPUTS, run: (out) => ({ out }) }) },
    "1 golden: 1 passed (1 case in 1 file)",
  ],
  [
    "a golden that ought to be there",
    { s: onFiles({ ...OUTPUTS, run: (out) => ({ out, err: "e" }) }) },
    "2 goldens: 1 failed, 1 passed (1 case in 1 file)",
  ],
  [
    "a test that needs no golden apart",
    { s: onFiles({ golden: "a.out" }), bare: onFiles({ golden: false }) },
    "1 golden and 1 test without one: 2 passed (2 cases in 1 file)",
  ],
])("the summary counts %s", async (_, stages, summary) => {
  const { run } = inProcess({ "a.in": "a", "a.out": "a" }, { stages });
  expect((await run()).stdout.split("\n")).toContain(summary);
});

test("a case that fails in two goldens is one failed case", async () => {
  const { run } = withStage(onFiles({ ...OUTPUTS, run: () => ({ out: "x", err: "y" }) }), {
    "a.in": "",
    "a.out": "a",
    "a.err": "a",
  });
  expect((await run()).stdout).toContain("\ns  1 case failed\n2 goldens: 2 failed, 0 passed");
});

const unalike = (count, from = 0) =>
  range(count).map((n) => [word(from + 2 * n), word(from + 2 * n + 1)]);
const throwing = (input) => {
  if (input.startsWith("!")) throw new Error(input);
  return input;
};

test.each([
  ["changes", unalike(200)],
  ["faults", unalike(200).map(([input, text]) => [`!${input}`, text])],
  [
    "kinds that repeat",
    range(400).map((n) => [`${n} ${word(n % 40)}`, `${n} ${word(50 + (n % 40))}`]),
  ],
  ["changes, too many to sort", unalike(8000)],
])("a cut report shows every stage, beside one with many %s", async (_, noise) => {
  const stages = {
    a: [["first", "1st"]],
    noisy: noise,
    y: [["!thrown", ""]],
    z: [["last", "end"]],
  };
  const { stdout } = await echoing(stages, throwing).run();
  expect(stdout).toContain("… Cut: ");
  for (const shown of ["+ first\n", "Error: !thrown\n", "+ last\n", "  noisy.dat:"])
    expect(stdout).toContain(shown);
});

test("two noisy stages have equal shares", async () => {
  const { stdout } = await echoing({ a: unalike(300), b: unalike(100, 1000) }).run();
  const [a, b] = ["a", "b"].map(
    (name) => stdout.match(new RegExp(`^  ${name}\\.dat:`, "gm")).length,
  );
  expect([a > 3, Math.abs(a - b) <= 1]).toEqual([true, true]);
});

test("within a stage, the rarest fault goes first", async () => {
  const cases = [...range(60).map((n) => [`!${word(n % 30)}`, ""]), ["!rare", ""]];
  expect((await echoing({ s: cases }, throwing).run()).stdout).toMatch(/^1 case threw.*!rare\n/);
});

test("a general kind does not span stages, in the report or under --accept", async () => {
  const shifted = range(40).map((n) => [`${word(n)} ${100 + n}`, `${word(n)} ${200 + 3 * n}`]);
  const { json, run } = echoing({ listing: shifted, program: [["45", "55"]] });
  const { changes } = await json();
  expect(changes).toMatchObject([
    { title: "number -10", cases: 1 },
    { title: "first number of a line down by any amount", cases: 40, stage: "listing" },
  ]);
  await run(["--accept", changes[1].id]);
  expect((await json()).failures).toMatchObject([{ file: "program.dat", actual: "45\n" }]);
});

test("an exact kind does span stages", async () => {
  const { json } = echoing({ a: [["ld x", "load x"]], b: [["ld y", "load y"]] });
  expect((await json()).changes).toEqual([{ id: "kbhdndh", title: "load → ld", cases: 2 }]);
});

test("a diff is cut only if that hides more lines than the notice takes", async () => {
  const hidden = [];
  for (const count of range(30).map((n) => n + 30)) {
    const added = range(count).map(word).join("\n");
    const files = { "s.dat": "a\nb", "s.txt": transcript(["a", "a"], ["b", "b"]) };
    const { run } = withStage({ run: (input) => (input === "a" ? `a\n${added}` : "b") }, files);
    const { stdout } = await run();
    const left = count - stdout.match(/^ {4}\+ /gm).length;
    expect(Number(/… Cut: (\d+) changed lines/.exec(stdout)?.[1] ?? 0)).toBe(left);
    hidden.push(left);
  }
  // The notice has a line of its own, an empty one, and two commands.
  expect(hidden.filter((lines) => lines > 0 && lines <= 4)).toEqual([]);
  expect([hidden[0], hidden.at(-1) > 4]).toEqual([0, true]);
});

test("one added line has no list of kinds", async () => {
  const { run } = withStage(
    { run: () => "a\nb" },
    { "s.dat": "x", "s.txt": transcript(["x", "a"]) },
  );
  const { stdout } = await run();
  expect([stdout.includes("    + b\n"), stdout.includes("kind")]).toEqual([true, false]);
});

test.each(["pretty", "markdown", "junit", "tap", "github", "json", "html"])(
  "%s shows what an update would record for a new test",
  async (reporter) => {
    const { run } = upInProcess({ "up.dat": "novel" });
    expect((await run(["--reporter", reporter])).stdout).toContain("NOVEL");
  },
);

test("--accept can write only the missing goldens", async () => {
  const { json, read } = withStage(onFiles(), {
    "new.in": "a",
    "old.in": "b",
    "old.in.s.txt": "c",
  });
  const { id } = (await json()).changes.find(
    ({ title }) => title === "new golden, not yet written",
  );
  expect((await json(["--accept", id])).status).toBe(1);
  expect([read("new.in.s.txt"), read("old.in.s.txt")]).toEqual(["a", "c"]);
});

test.each([
  [["one"], "also b.in:1, c.in:1"],
  [["one", "two"], "also a.in:1 (two), b.in:1 (one), b.in:1 (two) and 2 more"],
])("with the stages %j, other places are listed as %j", async (names, places) => {
  const stages = Object.fromEntries(names.map((name) => [name, onFiles({ run: JSON.parse })]));
  const { run } = inProcess({ "a.in": "{", "b.in": "{", "c.in": "{" }, { stages });
  expect((await run()).stdout).toContain(`  ${places}\n`);
});

test("a kind's place and a case's heading name the stage if several take the file", async () => {
  const stages = { one: onFiles({ run: () => "x" }), two: onFiles({ run: () => "y" }) };
  const files = { "a.in": "", "a.in.one.txt": "p", "a.in.two.txt": "q" };
  const { stdout } = await inProcess(files, { stages }).run();
  expect(stdout).toMatch(/p → x +a.in:1 \(one\)\n.*q → y +a.in:1 \(two\)\n/);
  expect(stdout).toMatch(/^ {2}a.in:1 .*\btwo\b.*\n(?: {4}.*\n)*? {4}\+ y$/m);
});
