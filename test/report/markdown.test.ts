import { Parser } from "commonmark";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const HOSTILE = "``` <img src=x> @team [a](b) **c** |\n````\n# d";

const failing = (count, outputOf) =>
  inProcess(
    Object.fromEntries(
      Array.from({ length: count }, (_, n) => [
        [`\`<b>@${n}.in`, `${n}`],
        [`\`<b>@${n}.in.s.txt`, "old"],
      ]).flat(),
    ),
    { stages: { s: { files: "*.in", run: outputOf } } },
  );

test("users' text stays text", async () => {
  const { stdout } = await failing(2, (input) => {
    if (input === "1") throw new Error(HOSTILE);
    return HOSTILE;
  }).run(["--reporter", "markdown"]);
  const [walker, outside] = [new Parser().parse(stdout).walker(), []];
  for (let step = walker.next(); step; step = walker.next())
    if (!step.node.type.startsWith("code")) outside.push(step.node.type, step.node.literal);
  expect(stdout).toContain("+ ``` <img src=x> @team");
  expect(outside.join(" ")).not.toMatch(/html|link|@|<|`/);
});

test("it fits a comment, and says what it left out", async () => {
  const word = (n) => n.replace(/\d/g, (digit) => "абвгдежзик"[digit]);
  const { stdout } = await failing(600, (n) => `old\n${`${word(n)} `.repeat(90)}`).run([
    "--reporter",
    "markdown",
  ]);
  expect(Buffer.byteLength(stdout)).toBeLessThan(65_536);
  expect(stdout).toContain(`… ${600 - stdout.match(/Input: /g).length} more cases left out`);
});
