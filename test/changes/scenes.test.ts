// A sweeping change over what a real parser and a real compiler print, with a bug planted in two cases.
// @module-tag law

import { execFileSync } from "node:child_process";
import { parse } from "acorn";
import { describe, expect, test } from "vitest";
import { basicStages } from "../../src/basic/stages.js";
import { inProcess } from "../support/in-process.js";
import { isInstalled } from "../support/project.js";

const COUNT = process.env.REGTEST_FULL ? 120 : 60;
const PLANTED = [7, 25];

const sourceOf = (n) =>
  [
    `a${n} + ${n}`,
    `f(${n} + x, g(y))`,
    `class C${n} { m(p) { return p + ${n}; } }`,
    `if (k) { t = [${n} + 1, "s"]; } else u(function () {});`,
    `for (let i = 0; i < ${n}; i++) s += w(i) + 2;`,
  ][n % 5];

/** Calls `change` on each object in a tree, inside out. It may return another in its place. */
const everywhere = (change) => (tree) =>
  JSON.parse(JSON.stringify(tree), (_, node) =>
    node?.constructor === Object ? (change(node) ?? node) : node,
  );
const onFirst = (test, change) => (tree) => {
  let isDone = false;
  return everywhere((node) => {
    if (isDone || !test(node)) return undefined;
    isDone = true;
    return { ...node, ...change(node) };
  })(tree);
};
const both = (first, second) => (tree) => second(first(tree));

const shifted = everywhere((node) =>
  "column" in node ? { ...node, column: node.column + 1 } : undefined,
);
const withField = everywhere((node) =>
  node.type === "Identifier"
    ? { type: node.type, length: node.name.length * 9 + node.start, ...node }
    : undefined,
);
const wrapped = (program) => ({
  type: "File",
  start: program.start,
  end: program.end,
  loc: program.loc,
  program,
  comments: [],
});
const otherOperator = onFirst(
  ({ operator }) => operator === "+",
  () => ({ operator: "-" }),
);
const turned = (key) =>
  everywhere((node) => (node[key] === false ? { ...node, [key]: true } : undefined));

const TREE_SCENES = [
  [
    "a value",
    shifted,
    onFirst(
      ({ type, value }) => type === "Literal" && typeof value === "number",
      ({ value }) => ({ value: value + 1 }),
    ),
    ["value +1", "column +1"],
  ],
  [
    "one column",
    shifted,
    onFirst(
      (node) => "column" in node,
      ({ column }) => ({ column: column - 8 }),
    ),
    ["column -7", "column +1"],
  ],
  [
    "an operator among new fields",
    withField,
    otherOperator,
    ["operator: + → -", expect.stringMatching(/^added field length/)],
  ],
  [
    "an operator in a wrapped tree",
    wrapped,
    otherOperator,
    ["operator: + → -", expect.stringMatching(/^wrapped in/)],
  ],
  [
    "an operator under all three",
    both(both(shifted, withField), wrapped),
    otherOperator,
    [
      "operator: + → -",
      expect.stringMatching(/^wrapped in/),
      "column +1",
      expect.stringMatching(/^added field length/),
    ],
  ],
];

const PRINTERS = {
  "indented JSON": { print: (tree) => JSON.stringify(tree, undefined, 2) },
  "one long line": { print: (tree) => JSON.stringify(tree) },
  "JSON with sorted keys": { print: (tree) => tree, normalize: "json" },
};

/** A suite that has passed with `outputOf(n, false)`, and now prints `outputOf(n, true)`. */
async function scene(count, outputOf, stage = {}) {
  let isChanged = false;
  const inputs = Array.from({ length: count }, (_, n) => `case ${n}`);
  const project = inProcess(
    { "s.dat": inputs.join("\n") },
    { stages: { s: { ...stage, run: (input) => outputOf(Number(input.slice(5)), isChanged) } } },
  );
  await project.run(["-u"]);
  isChanged = true;
  return project;
}

/** The first kind is the planted one: it is in sight, and stays red when the others are accepted. */
async function expectApart({ json, run }, titles, planted = PLANTED) {
  const { stdout } = await run();
  const kinds = Array.from(
    stdout.matchAll(/^ {2}(\w{7}) +(?:\d+ places in )?(\d+) cases?: +(.*?) +s\.dat/gm),
    ([, id, cases, title]) => ({ id, cases, title }),
  );
  expect(kinds[0]).toMatchObject({ title: titles[0], cases: String(planted.length) });
  expect(kinds.map(({ title }) => title)).toEqual(expect.arrayContaining(titles));
  expect(kinds).toHaveLength(titles.length);
  expect(stdout.split("\n").slice(0, 50).join("\n")).toMatch(
    new RegExp(`s\\.dat:${planted[0] + 1}\\b[^]*\\n +- [^]*~[^]*\\n +\\+ `),
  );

  const { failures, changes } = await json([
    "--accept",
    kinds
      .slice(1)
      .map(({ id }) => id)
      .join(),
  ]);
  expect(failures.map(({ line }) => line - 1)).toEqual(planted);
  expect(changes.map(({ id }) => id)).toContain(kinds[0].id);
}

const trees = Array.from({ length: COUNT }, (_, n) =>
  JSON.parse(JSON.stringify(parse(sourceOf(n), { ecmaVersion: 2022, locations: true }))),
);

describe.each(Object.entries(PRINTERS))("in %s", (_, { print, normalize }) => {
  const changing = (sweep, plant, planted = PLANTED) => {
    const changed = trees.map((tree, n) => print(sweep(planted.includes(n) ? plant(tree) : tree)));
    return scene(COUNT, (n, isChanged) => (isChanged ? changed[n] : print(trees[n])), {
      normalize,
    });
  };

  test.each(TREE_SCENES)("%s stands apart", async (_, sweep, plant, titles) => {
    await expectApart(await changing(sweep, plant), titles);
  });

  test("two flags that turn true are two kinds", async () => {
    await expectApart(
      await changing(turned("static"), turned("async"), [7, 22]),
      ["async: false → true", "static: false → true"],
      [7, 22],
    );
  });
});

test.runIf(isInstalled("cc"))(
  "in assembly, a jump that differs stands apart from renumbered labels and offsets",
  async () => {
    const functionOf = (n) =>
      `int f${n}(int a, int b) { int s = ${n}; for (int i = 0; i < a; i++) { if (i > b) s += i; ${"s ^= b; ".repeat(n % 4)}} return s; }\n`;
    const source = Array.from({ length: COUNT }, (_, n) => functionOf(n)).join("");
    const assembly = execFileSync("cc", ["-O0", "-S", "-x", "c", "-o", "-", "-"], {
      input: source,
      encoding: "utf8",
    })
      .split(/^(?=_?f\d+:)/m)
      .slice(1);
    const renumbered = (text, n) =>
      text
        .replace(/(?<=\bL(?:BB\d+_)?)\d+/g, (label) => Number(label) + n + 1)
        .replace(
          /\d+(?=\(%rbp\))|(?<=\[(?:sp|x29), #?-?)\d+/g,
          (offset) => Number(offset) + 8 * (1 + (n % 3)),
        );
    const outputOf = (n, isChanged) => {
      if (!isChanged) return assembly[n];
      return renumbered(
        PLANTED.includes(n) ? assembly[n].replace(/\b(jle|jge|ble|b\.le)\b/, "jodd") : assembly[n],
        n,
      );
    };
    const project = await scene(COUNT, outputOf);
    const { changes } = await project.json();
    expect(changes.length).toBeLessThanOrEqual(4);
    await expectApart(project, [
      expect.stringMatching(/ → jodd$/),
      ...changes.slice(1).map(() => expect.stringMatching(/ renumbered$/)),
    ]);
  },
);

test("in BASIC's listings, moved carets and a renamed code are one kind each", async () => {
  const lineOf = (n) =>
    n % 2 === 0
      ? `PRINT ${"a".repeat(1 + (n % 9))}; ABS(b) + ${n}; c$`
      : `x = ${"(".repeat(n % 5)}${n} +* 2`;
  const outputOf = (n, isChanged) => {
    const output = basicStages.translator.run(lineOf(n));
    const text = output.text ?? output;
    if (!isChanged) return text;
    return text
      .replaceAll("PrintDbl", "PrintDouble")
      .replace("^", PLANTED.includes(n) ? "   ^" : " ^");
  };
  await expectApart(await scene(COUNT, outputOf), [
    "^ moved +3",
    "^ moved +1",
    "PrintDbl → PrintDouble",
  ]);
});

test("ids are the same in a run of one case, and an unknown one writes nothing", async () => {
  const { json, run, read } = await scene(3, (n, isChanged) => `size: ${n + Number(isChanged)}`);
  const [all, one, golden] = [await json(), await json(["s.dat:2"]), read("s.txt")];
  expect(all.changes).toEqual([{ id: one.failures[0].changes[0], title: "size +1", cases: 3 }]);
  expect([(await run(["--accept", `${all.changes[0].id},nothing`])).status, read("s.txt")]).toEqual(
    [2, golden],
  );
});

test("a case is accepted only if the changes in both its views are", async () => {
  let words = ["old", "old"];
  const stage = {
    secondView: true,
    run: (input) => ({ text: words[0], out: () => (input === "a" ? words[0] : words[1]) }),
  };
  const { run, json } = inProcess({ "s.dat": "a\nb" }, { stages: { s: stage } });
  await run(["-u"]);
  words = ["new", "bug"];
  const { changes } = await json();
  expect(changes.map(({ title, cases }) => [title, cases])).toEqual([
    ["old → bug", 1],
    ["old → new", 2],
  ]);
  expect((await json(["--accept", changes[1].id])).failures.map(({ line }) => line)).toEqual([
    2, 2,
  ]);
});
