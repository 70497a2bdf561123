// Where a file is one case, a golden whose test is gone is paired with a new test only on evidence.

import fc from "fast-check";
import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

/** Small programs, as syntax trees. Most of their names and numbers recur in other trees. */
const identifier = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom("a", "b", "i", "x", "foo", "answer") },
  fc.stringMatching(/^[a-z]{5,8}$/),
);
const node = (type, fields) =>
  fc.record({ type: fc.constant(type), ...fields, end: fc.nat(40) }, { noNullPrototype: true });
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    node("Identifier", { name: identifier }),
    node("Literal", { value: fc.nat(50) }),
    node("BinaryExpression", {
      operator: fc.constantFrom("+", "-", "*", "<"),
      left: tie("expression"),
      right: tie("expression"),
    }),
    node("CallExpression", {
      callee: tie("expression"),
      arguments: fc.array(tie("expression"), { maxLength: 2 }),
    }),
  ),
}));
const program = node("Program", {
  body: fc.array(
    fc.oneof(
      node("ExpressionStatement", { expression }),
      node("VariableDeclaration", { id: identifier, init: expression }),
    ),
    { minLength: 1, maxLength: 3 },
  ),
});
const treesOf = (seed, numRuns) =>
  fc
    .sample(fc.noBias(program), { seed, numRuns })
    .map((tree) => `${JSON.stringify(tree, null, 2)}\n`);

/** The "parser" prints its input, so each test holds its own tree. */
const STAGE = { files: "t/**/*.js", golden: "{dir}/{name}.json", normalize: "json", run: String };
const filesOf = (trees, pathOf) => trees.map((tree, at) => [pathOf(at), tree]);
const recorded = (trees) => [
  ...filesOf(trees, (n) => `t/kept${n}.js`),
  ...filesOf(trees, (n) => `t/kept${n}.json`),
];

async function pairsIn(...files) {
  const { pairs = [] } = await withStage(STAGE, Object.fromEntries(files.flat())).json();
  return pairs.map(({ from, to }) => [from.golden, to.file]);
}

test.each([0, 2, 10, 100])(
  "beside %i other tests, at most 1 of 20 unrelated new tests is paired with a deleted one",
  { tags: "law" },
  async (others) => {
    for (let seed = 1; seed <= rounds(30); seed++) {
      const trees = treesOf(seed, 40 + others);
      const pairs = await pairsIn(
        filesOf(trees.slice(0, 20), (n) => `t/gone${n}.json`),
        filesOf(trees.slice(20, 40), (n) => `t/new${n}.js`),
        recorded(trees.slice(40)),
      );
      expect(pairs.length, `seed ${seed}: ${pairs.join("; ")}`).toBeLessThanOrEqual(1);
    }
  },
);

test.each([2, 10, 100])(
  "beside %i other tests, one new test is seldom paired with one deleted test",
  async (others) => {
    let paired = 0;
    for (let seed = 1; seed <= 20; seed++) {
      const [gone, come, ...kept] = treesOf(seed, 2 + others);
      paired += (
        await pairsIn(
          [
            ["t/gone.json", gone],
            ["t/new.js", come],
          ],
          recorded(kept),
        )
      ).length;
    }
    expect(paired).toBeLessThanOrEqual(1);
  },
);

const [TREE, OTHER, ...KEPT] = treesOf(1, 22);

test.each([
  [
    "keeps its name in another folder, whatever it prints",
    "t/old/loop.json",
    "t/new/loop.js",
    OTHER,
  ],
  ["has another name, and the same output", "t/before.json", "t/after.js", TREE],
])("a test that %s is paired", async (_, golden, file, output) => {
  expect(
    await pairsIn(
      [
        [golden, TREE],
        [file, output],
      ],
      recorded(KEPT),
    ),
  ).toEqual([[golden, file]]);
});

test("a renamed test is paired if its output is the same as JSON, though the golden has another form", async () => {
  const plain = { type: "Program", body: [], end: 39 };
  const golden = JSON.stringify({ end: 39, body: [], type: "Program" }, null, 4);
  const moved = [
    ["t/before.json", golden],
    ["t/after.js", JSON.stringify(plain)],
  ];
  expect(await pairsIn(moved, recorded(KEPT))).toEqual([["t/before.json", "t/after.js"]]);
});

test("a renamed test with a changed value is paired by words that no other golden has", async () => {
  const tree = (value) => TREE.replace('"type"', `"queue": "enqueue", "size": ${value}, "type"`);
  const { json } = withStage(STAGE, {
    ...Object.fromEntries(recorded(KEPT)),
    "t/before.json": tree(1),
    "t/after.js": tree(2),
  });
  expect(await json()).toMatchObject({
    pairs: [{ from: { golden: "t/before.json" }, to: { file: "t/after.js" } }],
    failures: [{ kind: "changed", expected: expect.stringContaining('"size": 1') }],
  });
});

test("a name that other tests have too is no evidence, but its folder's name may be", async () => {
  const kept = [["t/if/input.js", KEPT[0]], ["t/if/input.json", KEPT[0]], ...recorded(KEPT)];
  const gone = ["t/for/input.json", TREE];
  expect(await pairsIn(kept, [gone, ["t/while/input.js", OTHER]])).toEqual([]);
  expect(await pairsIn(kept, [gone, ["t/loops/for/input.js", OTHER]])).toEqual([
    ["t/for/input.json", "t/loops/for/input.js"],
  ]);
});

test("an output that other tests have too is no evidence", async () => {
  expect(
    await pairsIn(
      [
        ["t/before.json", KEPT[0]],
        ["t/after.js", KEPT[0]],
      ],
      recorded(KEPT),
    ),
  ).toEqual([]);
});

test("the title of a pair with equal outputs does not claim that the input is the same", async () => {
  const { json } = withStage(STAGE, { "t/before.json": TREE, "t/after.js": TREE });
  expect((await json()).changes.map(({ title }) => title)).toEqual([
    "new test with the same output as a golden whose test is gone",
  ]);
});

test("accepting a kind writes the paired test that has it, and no other new golden", async () => {
  const { json, has } = withStage(STAGE, {
    "t/before.json": TREE,
    "t/after.js": TREE,
    "t/new.js": OTHER,
  });
  await json(["--accept", (await json()).pairs[0].changes.join()]);
  expect(["t/after.json", "t/new.json"].map(has)).toEqual([true, false]);
});
