// Lines that have only moved sideways, or were added at an unusual depth.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const changedIn = (text) => text.match(/(?<=^ {4})[-+] .*/gm);
const diffOf = (old, fresh) => inProcess({ "old/a": old, "new/a": fresh });
const DIFF = ["--diff", "old", "new"];
const titlesIn = async ({ run }) =>
  JSON.parse((await run([...DIFF, "--reporter", "json"])).stdout).changes.map(({ title }) => title);

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
/** Each `id` has a twin one level deeper. */
const branch = (id, ...below) => ({ head: { id, note: null }, id, rest: { below } });
const TREE = branch("top", branch("one", branch("two")), branch("three"));
const FLAT = json({ first: 1, tree: TREE, spare: [], next: 2, last: 3 });
const NESTED = json({ first: 1, parent: { tree: TREE, spare: [] }, next: 2, last: 3 });

test("a new parent is the only edit of the tree that it indents", async () => {
  expect(await titlesIn(diffOf(FLAT, NESTED))).toEqual([
    "added field parent: {",
    expect.stringMatching(/^added }/),
  ]);
  expect(await titlesIn(diffOf(NESTED, FLAT))).toEqual([
    "removed field parent: {",
    expect.stringMatching(/^removed }/),
  ]);
});

test("beside a new parent, a line that is indented for no reason is still an edit", async () => {
  const titles = await titlesIn(diffOf(FLAT, NESTED.replace('"last"', '  "last"')));
  expect(titles).toHaveLength(3);
  expect(titles[2]).toMatch(/^indentation/);
});

test("under -w, a line that was only indented is context, in its new form", async () => {
  const { run } = diffOf("open\nread  a\nclose\n", "open\nif ready:\n  read a\nclose\n");
  const { stdout } = await run([...DIFF, "-w"]);
  expect(changedIn(stdout)).toEqual(["+ if ready:"]);
  expect(stdout).toContain("│   read a\n");
});

const LOOP = "def f(items):\n    for item in items:\n        use(item)\n    return items\n";
const logging = (spaces) => LOOP.replace("    return", `${" ".repeat(spaces)}log(item)\n$&`);
/** Twelve files, of which the seventh is `seventh` and the others are `usual`. */
const twelveFiles = (folder, usual, seventh = usual) =>
  Object.fromEntries(
    Array.from({ length: 12 }, (_, n) => [`${folder}/${n + 1}.py`, n === 6 ? seventh : usual]),
  );
const sweepWith = (seventh) =>
  inProcess({ ...twelveFiles("old", LOOP), ...twelveFiles("new", logging(8), seventh) });
const WARNING = "unlike the rest: the other 11 are added at another depth";

test("the one line that is added at another depth is its kind's example", async () => {
  const { run } = sweepWith(logging(4));
  const { stdout } = await run(DIFF);
  expect(stdout).toContain("\n  7.py:4\n");
  expect(changedIn(stdout)).toEqual(["+     log(item)"]);
  for (const reporter of ["pretty", "markdown", "html"])
    expect((await run([...DIFF, "--reporter", reporter])).stdout).toContain(WARNING);
  expect((await run([...DIFF, "-w"])).stdout).not.toContain("another depth");
});

test("a line at another depth does not change its kind", async () => {
  const [even, odd] = [
    await sweepWith(logging(8)).run(DIFF),
    await sweepWith(logging(4)).run(DIFF),
  ];
  expect(odd.stdout.split("\n").slice(0, 2)).toEqual(even.stdout.split("\n").slice(0, 2));
  expect(even.stdout).not.toContain("another depth");
});

test("a word that is added to an existing line has no depth of its own", async () => {
  const { run } = inProcess({
    ...twelveFiles("old", logging(8), logging(4)),
    ...twelveFiles("new", ...[8, 4].map((spaces) => logging(spaces).replace("log", "await log"))),
  });
  expect((await run(DIFF)).stdout).not.toContain("another depth");
});

test("two lines at another depth are not called the only one", async () => {
  const { run, write } = sweepWith(logging(4));
  write("new/8.py", logging(4));
  expect((await run(DIFF)).stdout).not.toContain("another depth");
});
