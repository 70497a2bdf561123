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
