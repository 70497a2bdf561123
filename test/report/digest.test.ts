// What repeats is shown once, and all the rest is an ordinary diff.

import fc from "fast-check";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { FAKE_TERMINAL, project } from "../support/project.js";
import { rounds } from "../support/seed.js";

const lines = (count, lineOf) => Array.from({ length: count }, (_, n) => `${lineOf(n)}\n`).join("");
const word = (n) => `w${String(n).replace(/\d/g, (digit) => "abcdefghij"[digit])}`;
const folders = (files) =>
  Object.fromEntries(
    Object.entries(files).flatMap(([name, [old, fresh]]) => [
      [`old/${name}`, old],
      [`new/${name}`, fresh],
    ]),
  );
const report = async (files, ...args) =>
  (await inProcess(folders(files)).run(["--diff", "old", "new", ...args])).stdout;
const changedIn = (text) => text.match(/(?<=^ {4})[-+] .*/gm);

/** A call on each line, and in the new text, `others` has lines of its own. */
const sweep = (count, others = {}) => [
  lines(count, (n) => `${word(n)}(this)`),
  lines(count, (n) => others[n] ?? `${word(n)}(null)`),
];
const MIXED = {
  5: "if(null)",
  9: "do(null)",
  14: "go(null)",
  20: "at(null)",
  27: "on(null)",
  33: "up(null)",
};

test("a kind is shown once with its count of places, and the rest follows as hunks", async () => {
  const stdout = await report({ a: sweep(40, MIXED) });
  expect(stdout).toMatch(
    /^1 kind of change that repeats:\n {2}\w{7} {2}40 places in 1 case: +this → null +a:1\n/,
  );
  expect(stdout).toContain(
    [
      "The other changes, in 1 case:",
      "  a:6",
      "    @@ -4 +4 @@",
      "    │ wd(null)",
      "    │ we(null)",
      "    - wf(this)",
      "      ~~",
      "    + if(null)",
    ].join("\n"),
  );
  expect(changedIn(stdout).filter((line) => line[0] === "+")).toEqual(
    ["wa(null)", ...Object.values(MIXED)].map((line) => `+ ${line}`),
  );
  expect(stdout).not.toContain("unlike the rest");
});

test("a file that is rewritten throughout is one entry, and gives no kind", async () => {
  const rewritten = [
    lines(60, (n) => `${word(n)} = a.${word(n + 1)};`),
    lines(60, (n) => `${word(n + 500)} = b.${word(n + 900)};`),
  ];
  const stdout = await report({ a: sweep(10), b: rewritten });
  expect(stdout.match(/^ {2}\w{7} .*/gm)).toEqual([expect.stringContaining("this → null")]);
  expect([stdout.match(/^ {2}b:\d+/gm), changedIn(stdout).length]).toEqual([["  b:1"], 122]);
});

test("whatever word changes beside a sweep, the report shows it", { tags: "law" }, async () => {
  const block = (n) => [
    `test ${word(n)}`,
    `  f(${word(n)}, [`,
    `  line: ${n * 7}`,
    "  kept text",
    "",
  ];
  const swept = (n) => [
    `test ${word(n)}`,
    `  f(${word(n)}, [`,
    `  line: ${n * 9}`,
    `  note ${word(n + 50)} here`,
    "  kept text",
    "",
  ];
  const [old, fresh] = [block, swept].map((linesOf) => lines(30, (n) => linesOf(n).join("\n")));
  const words = [...fresh.matchAll(/[a-z]{2,}/g)];
  const { run, write } = inProcess({ "old/a": old });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...words), async ({ 0: right, index }) => {
      write("new/a", `${fresh.slice(0, index)}BUG${fresh.slice(index + right.length)}`);
      const { stdout } = await run(["--diff", "old", "new"]);
      expect([stdout.includes("BUG"), stdout.split("\n").length < 60]).toEqual([true, true]);
    }),
    { numRuns: rounds(60) },
  );
});

test("an unchecked kind has its rarest values with their places", async () => {
  const stdout = await report({
    a: [
      lines(30, (n) => `${word(n)} at 100`),
      lines(30, (n) => `${word(n)} at ${n === 17 ? 190 : 101 + (n % 7)}`),
    ],
  });
  expect(stdout).toContain("  once: +90  a:18\n");
});

test.each([
  ["a changed word", { 7: "bug(null)" }, "a:8"],
  ["a new line", { 7: "wh(null)\nbug" }, "a:9"],
])("%s in a clean sweep stands apart, at its own line", async (_, others, place) => {
  const stdout = await report({ a: sweep(20, others) });
  expect(stdout.split("\n")[1]).toMatch(
    new RegExp(`^ {2}\\w{7} +1 case: .*bug +${place} {2}◀ unlike the rest$`),
  );
});

test("a lost line is placed where it stood", async () => {
  const [old, fresh] = sweep(20);
  expect((await report({ a: [old.replace("wh(", "lost\nwh("), fresh] })).split("\n")[1]).toMatch(
    /removed lost +a:8 /,
  );
});

test("a new file is shown whole, however many there are", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 9 }, (_, n) => [`new/${n}`, `${word(n)}\n`]),
  );
  const { stdout } = await inProcess({ "old/": "", ...files }).run(["--diff", "old", "new"]);
  expect(changedIn(stdout)).toEqual(Object.values(files).map((text) => `+ ${text.trim()}`));
});

test.each([
  [[]],
  [["--full"]],
  ...["markdown", "junit", "tap", "github"].map((name) => [["--reporter", name]]),
])("--accept takes its kinds out of the files that remain: %j", async (args) => {
  const files = { a: sweep(20, { 7: "bug(null)" }), b: sweep(3) };
  const [, id] = /(\w{7}) .*this → null/.exec(await report(files));
  const text = (await report(files, "--accept", id, ...args)).replaceAll("%0A", "\n");
  expect([text.match(/\+ \w+\(null\)$/gm), text.includes("this → null")]).toEqual([
    ["+ bug(null)"],
    false,
  ]);
});

test("an ordinary run says just what it has cut, and its hint shows it all", async () => {
  const files = Array.from({ length: 40 }, (_, n) => [
    [`${n}.in`, String(n)],
    [`${n}.in.s.txt`, lines(12, (at) => word(100 * n + at))],
  ]);
  const { run, read } = inProcess(Object.fromEntries(files.flat()), {
    stages: { s: { files: "*.in", run: (n) => lines(12, (at) => word(5000 + 100 * n + at)) } },
  });
  const { stdout } = await run();
  const [, cases, cut] =
    /Cut: the other changes in (\d+) cases; (\d+) changed lines of the diffs above\./.exec(stdout);
  expect([
    stdout.split("\n").length < 170,
    changedIn(stdout).length / 2 + 12 * cases + Number(cut),
  ]).toEqual([true, 480]);
  await run(/To save an uncut report: +regtest (.*)/.exec(stdout)[1].split(" "));
  expect(changedIn(read("report.log"))).toHaveLength(960);
});

test("markdown has the kinds, their examples, and then the rest", async () => {
  expect(await report({ a: sweep(40, MIXED) }, "--reporter", "markdown")).toMatch(
    /- `\w{7}` 40 places in 1 case: `this → null`.*\+ wa\(null\).*The other changes.*\+ if\(null\).*\+ up\(null\)/s,
  );
});

const gitConfig = (key, ...values) => ({
  GIT_PAGER: undefined,
  PAGER: "sed s/^/any:/",
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_COUNT: String(values.length),
  ...Object.fromEntries(
    values.flatMap((value, n) => [
      [`GIT_CONFIG_KEY_${n}`, key],
      [`GIT_CONFIG_VALUE_${n}`, value],
    ]),
  ),
});

test.each([
  [{ GIT_PAGER: "sed s/^/$LESS:/" }, FAKE_TERMINAL, "FRX:1 kind"],
  [{ GIT_PAGER: "sed s/^/$LESS:/" }, undefined, "1 kind"],
  [{ GIT_PAGER: "" }, FAKE_TERMINAL, "1 kind"],
  [{ GIT_PAGER: "no-such-pager" }, FAKE_TERMINAL, "1 kind"],
  [{ GIT_PAGER: "exit 1" }, FAKE_TERMINAL, "1 kind"],
  [gitConfig("core.pager", ""), FAKE_TERMINAL, "1 kind"],
  [gitConfig("pager.diff", "false"), FAKE_TERMINAL, "1 kind"],
  [gitConfig("pager.diff", "true"), FAKE_TERMINAL, "any:1 kind"],
  [gitConfig("pager.diff", "sed s/^/own:/"), FAKE_TERMINAL, "own:1 kind"],
  [gitConfig("pager.diff", "sed s/^/own:/", "true"), FAKE_TERMINAL, "own:1 kind"],
  [gitConfig("pager.diff", "sed s/^/own:/", "Off"), FAKE_TERMINAL, "1 kind"],
  [gitConfig("pager.diff", "no", "sed s/^/own:/"), FAKE_TERMINAL, "own:1 kind"],
])("only a terminal gets a pager, and only one that starts: %#", async (env, preload, start) => {
  const { status, stdout } = await project(folders({ a: sweep(9) })).run(["--diff", "old", "new"], {
    env: { ...env, LESS: undefined, NO_COLOR: "1" },
    preload,
  });
  expect([status, stdout.slice(0, start.length)]).toEqual([1, start]);
});

test("a line that moves, comes or goes in a swept block is shown, beside another change", async () => {
  const block = (by) => Array.from({ length: 20 }, (_, n) => `${by + 2 * n} ${word(n)} x`);
  const slips = {
    swap: (all, at) => all.toSpliced(at, 2, all[at + 1], all[at]),
    move: (all, at) => [...all.toSpliced(at, 1), all[at]],
    empty: (all, at) => all.toSpliced(at, 0, ""),
    lose: (all, at) => all.toSpliced(at, 1),
  };
  const text = (title, all) => `${title}\n\n\n${all.join("\n")}\nend\n`;
  for (const [name, slip] of Object.entries(slips))
    for (const at of [1, 9, 17]) {
      const stdout = await report({
        a: [text("one", block(10)), text("one", block(110))],
        b: [text("two", block(10)), text("other", slip(block(110), at))],
      });
      const rest = changedIn(stdout).filter((line) => !/ wa x| two| other/.test(line));
      const sought = name === "empty" ? "+ ⏎" : ` ${word(at)} x`;
      expect([name, at, rest.join().includes(sought), rest.length <= 6]).toEqual([
        name,
        at,
        true,
        true,
      ]);
    }
});

test("a kind that spares too few lines is not listed, and keeps its id", async () => {
  const rewritten = (name) =>
    lines(20, (n) => (n < 3 ? `${word(n)} load` : `same\n${word(n + name)}`));
  const files = { a: [rewritten(0), rewritten(500).replaceAll("load", "ld")] };
  expect(await report(files)).toMatch(/^The changes, in 1 case:/);
  expect(await report(files, "--full")).toMatch(/^ {2}\w{7} +3 places in 1 case: +load → ld/m);
});

test("a rewritten block is shown whole, though a listed kind is in it", async () => {
  const stdout = await report({ a: sweep(20), b: ["a(this)\nb\nc\n", "a(null)\nd\n"] });
  expect(changedIn(stdout)).toEqual(
    expect.arrayContaining(["- a(this)", "- b", "- c", "+ a(null)", "+ d"]),
  );
});

test("a line that comes twice is no part of a kind whose title has it once", async () => {
  const files = Array.from({ length: 14 }, (_, n) => [
    n,
    [
      `top\n${word(n)}\n`,
      `top\n${"open\n".repeat(n === 9 ? 2 : 1)}"${word(n + 70)}"\n${word(n)}\n`,
    ],
  ]);
  expect((await report(Object.fromEntries(files))).split("\n")[1]).toMatch(
    /1 case: +added open⏎open.* 9:2 /,
  );
});

test.each(["[line N]", "L#N:"])("new line numbers in %s are unchecked", async (form) => {
  const pairs = [
    [4, 19],
    [7, 2],
    [12, 88],
    [3, 41],
    [9, 5],
    [21, 1],
    [15, 60],
    [8, 33],
  ];
  const files = pairs.map((pair, n) => [
    n,
    pair.map((line) => `${form.replace(/#?N/, line)} Error\n`),
  ]);
  const { changes } = JSON.parse(await report(Object.fromEntries(files), "--reporter", "json"));
  expect(changes.map(({ unchecked }) => unchecked)).toEqual([true]);
});

test("in a code frame, no escape shifts a line against its carets", async () => {
  const frame = (name) => `1 │ let\u00a0${name} = x;\n  ·         ^\n`;
  const stdout = await report({ a: [frame("a"), `${frame("а")}  · more\n`] });
  expect(changedIn(stdout)).toEqual([
    "- 1 │ let␣a = x;  ◀ has <U+00A0>",
    "+ 1 │ let␣а = x;  ◀ has <U+00A0>, <U+0430>",
    "+   · more",
  ]);
});

test.each([
  [2, true],
  [0, false],
])(
  "a JSON golden's hunk has line numbers only if they are the golden's: %i",
  async (indent, isNumbered) => {
    const tree = (last) => JSON.stringify([1, 2, 3, 4, 5, 6, last], null, indent);
    const { run } = inProcess(
      { "a.in": "", "a.in.s.txt": tree(7) },
      { stages: { s: { files: "*.in", normalize: "json", run: () => tree(8) } } },
    );
    expect((await run()).stdout.match(/@@.*/)?.[0]).toBe(isNumbered ? "@@ -5 +5 @@" : undefined);
  },
);

test("markdown has all of a long diff while it has room", async () => {
  const files = {
    a: [
      lines(400, (n) => `same ${n}\n${word(n)}`),
      lines(400, (n) => `same ${n}\n${word(n + 1000)}`),
    ],
  };
  expect((await report(files, "--reporter", "markdown")).match(/^\+ /gm)).toHaveLength(400);
});

test("both sides of a long line show the places where words have come and gone", async () => {
  const filler = (start) => lines(80, (n) => word(start + n)).replaceAll("\n", " ");
  const line = (first, second) => `${filler(0)}${first} ${filler(100)}${second} ${filler(200)}.\n`;
  const stdout = await report({ a: [line("a lost b", "c d"), line("a b", "c found d")] });
  expect(changedIn(stdout)).toEqual([
    expect.stringMatching(/^- ….* a lost b .*….* c d .*…$/),
    expect.stringMatching(/^\+ ….* a b .*….* c found d .*…$/),
  ]);
});

test.each([
  [14, false],
  [15, true],
])(
  "beside a sweep of %i places, three other edits are unlike the rest: %s",
  async (count, isUnlike) => {
    const files = Array.from({ length: count }, (_, n) => [word(n), sweep(1)]);
    const stdout = await report({
      ...Object.fromEntries(files),
      odd: ["a\n=\nb\n=\nc\n", "x\n=\ny\n=\nz\n"],
    });
    expect(stdout).toContain(`${count} cases: wa: this → null`);
    expect(stdout.includes("unlike the rest")).toBe(isUnlike);
  },
);

test("a kind is still listed once the kind that shares its lines has been accepted", async () => {
  const files = {
    a: [lines(40, (n) => `load ${word(n)}(this)`), lines(40, (n) => `ld ${word(n)}(null)`)],
  };
  const [, id] = /(\w{7}) .*load → ld/.exec(await report(files));
  const stdout = await report(files, "--accept", id);
  expect(stdout).toMatch(/40 places in 1 case: +this → null/);
  expect(changedIn(stdout)).toHaveLength(2);
});
