// Nothing in a hole goes unaccounted for.

import fc from "fast-check";
import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";
import { FREE, idOf } from "../../src/changes/ladder.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const NAMES = ["alpha", "beta", "gamma", "delta", "omega"];
const json = (value) => JSON.stringify(value, undefined, 1);
const lines = (rows, lineOf) => `${rows.map(lineOf).join("\n")}\n`;
const hex = (n) => n.toString(16).padStart(6, "0");
const broken = (rows, width) =>
  rows
    .flatMap(({ name, n }) => ["the", name, "is", n])
    .map((word, at) => word + ((at + 1) % width ? " " : "\n"))
    .join("")
    .replace(/ $/, "\n");

/** Each gives the old text and the new one for some rows. */
const SWEEPS = {
  "a shift": (rows) =>
    [0, 1].map((by) => json(rows.map(({ name, n }) => ({ name, column: n + by })))),
  "a constant field": (rows) => [json(rows), json(rows.map((row) => ({ ...row, pure: false })))],
  "a copied field": (rows) => [json(rows), json(rows.map((row) => ({ ...row, raw: row.name })))],
  "a moved field": (rows) => [
    json(rows.map((row) => ({ ...row, k: "v" }))),
    json(rows.map(({ name, n }) => ({ n, k: "v", name }))),
  ],
  "a wrapper": (rows) => [
    lines(rows, ({ name, n }) => `(call ${name} ${n})`),
    lines(rows, ({ name, n }) => `(typed (call ${name} ${n}) int)`),
  ],
  "a block": (rows) => [
    lines(rows, ({ name }) => `if (d) end(${name});`),
    `if (d) {\n${lines(rows, ({ name }) => `  end(${name});`)}}\n`,
  ],
  "other line breaks": (rows) => [broken(rows, 3), broken(rows, 5)],
  "hex offsets": (rows) =>
    [0, 3].map((by) => lines(rows, ({ name, n }) => `${hex(n * 11 + by)} ${name}`)),
  "a first and a last field": (rows) => [
    json(rows),
    json(rows.map((row) => ({ a: [1, 2], ...row, z: { k: 1 } }))),
  ],
  "a field on one line": (rows) =>
    [JSON.stringify(rows), JSON.stringify(rows.map((row) => ({ ...row, pure: false })))].map(
      (text) => text.replaceAll(",", ", "),
    ),
  "a field in an S-expression": (rows) =>
    ["", " pure: (no)"].map((more) => lines(rows, ({ name }) => `(call name: (${name})${more})`)),
  "a field in the middle": (rows) => [
    json(rows),
    json(rows.map(({ name, n }) => ({ name, pure: false, n }))),
  ],
  "a lost field": (rows) => [json(rows), json(rows.map(({ name }) => ({ name })))],
  "a new item in each list": (rows) =>
    [[], [0]].map((more) => lines(rows, ({ name, n }) => `${name}(${[n, ...more].join(", ")})`)),
  "fields with last commas": (rows) =>
    ["", "  tags: [\n    on,\n  ],\n"].map((more) =>
      lines(rows, ({ name }) => `Node {\n  name: ${name},\n${more}}`),
    ),
  "a list broken into lines": (rows) => [
    lines(rows, ({ name, n }) => `f(${name}, ${n})`),
    lines(rows, ({ name, n }) => `f(\n  ${name},\n  ${n}\n)`),
  ],
  "a lost line": (rows) =>
    ["pop\npop\npop", "pop\npop"].map((pops) => lines(rows, ({ name }) => `push ${name}\n${pops}`)),
  "an underline": (rows) => [
    lines(rows, ({ name }) => name),
    lines(rows, ({ name }) => `${name}\n^^^ here ---`),
  ],
  "a copied name": (rows) => [
    lines(rows, ({ name }) => `note: ${name} is off`),
    lines(rows, ({ name }) => `note: ${name} is off\nhelp: use allow(${name})`),
  ],
};

const rows = fc.array(fc.record({ name: fc.constantFrom(...NAMES), n: fc.nat(300) }), {
  minLength: 1,
  maxLength: 5,
});

/** The edits as where they are in the old text, and the checked kinds that each is of. */
const checkedKinds = (before, after) =>
  editsBetween(before, after).map(({ from, ladder }) =>
    ladder.rungs.filter(({ height }) => height < FREE).map((rung) => `${from} ${idOf(rung)}`),
  );

/** Each spoils one token of a text, or the line that it is on. */
const SLIPS = [
  ...[...NAMES, "true", "null", "7", "12", "-", "*", ",", ""].map(
    (token) => (text, start, end) => text.slice(0, start) + token + text.slice(end),
  ),
  (text, start, end) => text.slice(0, end) + text.slice(start),
  (text, _, end) => `${text.slice(0, end)},${text.slice(end)}`,
  ...[0, 2].map((times) => (text, start) => {
    const [from, to] = [text.lastIndexOf("\n", start) + 1, `${text}\n`.indexOf("\n", start) + 1];
    return text.slice(0, from) + `${text}\n`.slice(from, to).repeat(times) + text.slice(to);
  }),
];

test.each(Object.entries(SWEEPS))(
  "in %s, any changed token gives an edit that the clean sweep has not",
  { tags: "law" },
  (_, sweep) => {
    fc.assert(
      fc.property(rows, fc.nat(), fc.constantFrom(...SLIPS), (some, pick, slip) => {
        const [before, after] = sweep(some);
        const tokens = [...after.matchAll(/\w+|\S/g)];
        const { 0: right, index } = tokens[pick % tokens.length];
        const planted = slip(after, index, index + right.length);
        fc.pre(planted.replace(/\s/g, "") !== after.replace(/\s/g, ""));
        const [clean, found] = [checkedKinds(before, after), checkedKinds(before, planted)];
        // Where the token is put back as it was, an edit is lost, which no golden can show.
        fc.pre(found.length >= clean.length);
        expect(
          found.some((kinds) => !kinds.some((kind) => clean.flat().includes(kind))),
          planted,
        ).toBe(true);
      }),
      { numRuns: rounds(400) },
    );
  },
);

/** A project of 40 files that have passed with `oldOf(n)`, and now print `newOf(n)`. */
const sweepOf = (oldOf, newOf) =>
  inProcess(
    Object.fromEntries(
      Array.from({ length: 40 }, (_, n) => [
        [`t/c${n}.in`, `${n}`],
        [`t/c${n}.out`, oldOf(n)],
      ]).flat(),
    ),
    {
      stages: {
        s: { files: "t/*.in", golden: "{dir}/{name}.out", run: (input) => newOf(Number(input)) },
      },
    },
  );
const named = (n) => ({ name: `v${"abcdefgh"[n % 8]}`, size: 1 });

test.each([
  [
    "a rare value",
    (n) => json(named(n)),
    (n) => json({ ...named(n), pure: n === 7 }),
    ["added field pure: true", "added field pure: false"],
  ],
  [
    "a copy",
    (n) => json(named(n)),
    (n) => json({ ...named(n), raw: n === 7 ? "va" : named(n).name }),
    ['added field raw: "va"', "added field raw: ‹name›"],
  ],
  ["a path", () => "at $HERE:1", (n) => `at t/c${n}.in:1`, ["$HERE → ‹its folder›/‹its name›.in"]],
  [
    "a run",
    (n) => `| ${"^".repeat(n + 1)} here`,
    (n) => `| ${"-".repeat(n + 1)} here`,
    ["run of ^ → run of -"],
  ],
  [
    "other quotes",
    (n) => `f('${named(n).name}')`,
    (n) => `f("${named(n).name}")`,
    [`'‹it›' → "‹it›"`],
  ],
  ["a prefix", (n) => `call ${named(n).name}`, (n) => `call _${named(n).name}`, ["‹it› → _‹it›"]],
  ["a unit", (n) => `took ${n}ms`, (n) => `took ${n + 2}ms`, ["took +2"]],
  [
    "a table's column",
    (n) => `${named(n).name} 1 ${n}`,
    (n) => `${named(n).name} 3 ${n}`,
    ["first number of a line +2"],
  ],
  [
    "the same edit elsewhere",
    () => "let a;\nend b;",
    (n) => (n === 7 ? "let a;\nend b" : "let a\nend b;"),
    ["removed ; after b", "removed ; after a"],
  ],
])("%s has the kinds that a person would name", async (_, oldOf, newOf, titles) => {
  const { changes } = await sweepOf(oldOf, newOf).json();
  expect(changes).toEqual(
    titles.map((title) => ({ id: expect.any(String), title, cases: expect.any(Number) })),
  );
});

test("a free hole is unchecked, and says what it holds", async () => {
  const { json: report, run } = sweepOf(
    () => "x",
    (n) => `line ${n < 2 ? 900 + n : n % 10}\nx`,
  );
  const { changes } = await report();
  expect(changes).toMatchObject([{ title: "added line #", unchecked: true, values: 12 }]);
  expect((await run()).stdout).toContain("unchecked: 12 values, the rarest 900, 901, ");
  expect(await run(["--accept", changes[0].id])).toMatchObject({
    status: 0,
    stderr:
      "note: --accept took 12 values on trust, in 40 cases of an unchecked kind; such a kind matches any value, so check that the values are right\n",
  });
});

test("where one name varies, only that is a hole", async () => {
  const { json: report } = sweepOf(
    () => "end",
    (n) => `let ${named(n).name} = void ${Number(n === 7)};\nend`,
  );
  expect((await report()).changes).toMatchObject([
    { title: "added let vh = void 1;", cases: 1 },
    { title: "added let … = void 0;", unchecked: true },
  ]);
});

test("where one number varies, the others stay in the title", async () => {
  const { json: report } = sweepOf(
    () => "end",
    (n) => `at ${n} size 8\nend`,
  );
  expect((await report()).changes).toMatchObject([{ title: "added at # size 8", unchecked: true }]);
});

test("--accept takes a rung that is not listed", async () => {
  const { json: report } = sweepOf(
    () => "x",
    (n) => `line ${n % 10}\nx`,
  );
  const [exact] = (await report(["t/c3.in"])).changes;
  expect(exact.title).toBe("added line 3");
  expect((await report(["--accept", exact.id])).summary.failed).toBe(36);
});

test("only a few rows are unlike the rest", async () => {
  const oddWith = async (odd) =>
    (
      await sweepOf(
        (n) => `k w${"abcdefgh"[n % 8]}`,
        (n) => (n < odd ? "k gone" : `j w${"abcdefgh"[n % 8]}`),
      ).run()
    ).stdout.split("unlike the rest").length - 1;
  expect([await oddWith(2), await oddWith(5)]).toEqual([2, 0]);
});

test("the suggested --accept updates cases, though they have two kinds", async () => {
  const { run, json: report } = sweepOf(
    () => "one and two",
    (n) => (n === 7 ? "bug and six" : "ten and six"),
  );
  const [, ids] = /--accept (\S+)/.exec((await run()).stdout);
  expect((await report(["--accept", ids])).failures).toMatchObject([{ file: "t/c7.in" }]);
});

test("in a listing, an address is hex even where it looks like a name or a decimal", async () => {
  const listing = (by) => (n) =>
    lines([0x9, 0x19, 0xbb, 0xe1], (at) => `${(at + n + by).toString(16)}: 48 89 e5  add %rsp`);
  expect((await sweepOf(listing(0), listing(4)).json()).changes).toMatchObject([
    { title: expect.stringMatching(/ \+4\b/), cases: 40 },
  ]);
});
