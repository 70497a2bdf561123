import { setTimeout } from "node:timers/promises";
import { SaxesParser } from "saxes";
import { Parser } from "tap-parser";
import { expect, test } from "vitest";
import { project, transcript, upProject, upper } from "../support/project.js";

const NASTY = `\x1b[31m]]> & <a b="c"> # skip :: 100% \x85\uffff`;
const NAME = "up # SKIP &,%0A";

const nasty = () =>
  upProject({
    [`${NAME}.dat`]: `fine\n%%%\n${NASTY}\n::stop-commands::x\n%%%`,
    [`${NAME}.txt`]: upper("fine"),
    "up2.dat": "a",
    "up2.txt": upper("a"),
    "up3.dat": "%%%",
    "expected/up9.txt": "",
  });

test("junit is well-formed, and keeps the text", async () => {
  const { run, read } = nasty();
  const { stdout } = await run(["--reporter", "junit=reports/junit.xml"]);
  const [tags, texts, parser] = [[], [], new SaxesParser()];
  parser.on("opentag", (tag) => tags.push(tag));
  parser.on("text", (text) => texts.push(text));
  parser.write(read("reports/junit.xml")).close();
  expect({ ...tags[0].attributes }).toEqual({
    name: "regtest",
    tests: "4",
    failures: "2",
    errors: "1",
  });
  expect(tags[2].attributes).toMatchObject({ file: `${NAME}.dat`, line: "2" });
  expect(texts.join("")).toContain('␛[31m]]> & <a b="c"> # skip :: 100%');
  expect(stdout).toContain("FAIL");
});

test("tap parses, and no name becomes a directive", async () => {
  const events = Parser.parse((await nasty().run(["--reporter", "tap"])).stdout, { strict: true });
  const points = events.filter(([type]) => type === "assert").map(([, point]) => point);
  expect(events.find(([type]) => type === "complete")[1]).toMatchObject({
    count: 4,
    pass: 1,
    fail: 3,
    skip: 0,
  });
  expect(points[0].name).toBe(`${NAME}.txt`);
  expect(points[0].diag.failures[0].input).toBe(`${NASTY}\n::stop-commands::x`);
});

test("github has one command a line, on the .dat line", async () => {
  const { run, home } = nasty();
  const { stdout } = await run(["--reporter", "github"], { env: { GITHUB_WORKSPACE: home } });
  const commands = stdout
    .match(/^\s*::.*/gm)
    .map((line) =>
      /^::error file=([^,:]*),line=(\d+),title=[^,:]*::(.*)$/
        .exec(line)
        .slice(1)
        .map(decodeURIComponent),
    );
  expect(commands).toHaveLength(3);
  expect(commands[0]).toEqual([
    `my (suite) [1]/${NAME}.dat`,
    "2",
    expect.stringContaining("100% <U+0085><U+FFFF>\n::stop"),
  ]);
});

test("no report sends a control to the terminal", async () => {
  const reporters = ["pretty", "json", "junit", "tap", "github"].flatMap((name) => [
    "--reporter",
    name,
  ]);
  expect((await nasty().run(reporters, { env: { CI: "true" } })).stdout).not.toMatch(
    /(?!\n)\p{Cc}/u,
  );
});

test("a failure shows its place, its input, and what cannot be seen", async () => {
  const { run } = upProject({
    "up.dat": "#\na b c",
    "up.txt": transcript(["a b c", "A\tB\u00a0X "]),
  });
  expect((await run()).stdout).toBe(
    [
      "FAIL  up.txt  1 case: 1 changed",
      "",
      "1 case: ⇥ → ·, <U+00A0>X → C",
      "  up.dat:2  (up.txt)",
      "      Input: a b c",
      "    - A⇥B<U+00A0>X·",
      "       ~ ~~~~~~~~~",
      "    + A·B C",
      "       ~  ~",
      "",
      "1 golden: 1 failed, 0 passed (1 case in 1 file)",
      "To run one again:     regtest up.dat:2",
      "To go through them:   regtest --review",
      "To accept them all:   regtest --update",
      "",
    ].join("\n"),
  );
  expect((await run([], { env: { FORCE_COLOR: "1" } })).stdout).toContain("\x1b[7mC\x1b[27m");
  expect((await run([], { env: { FORCE_COLOR: "1", NO_COLOR: "1" } })).stdout).not.toContain(
    "\x1b",
  );
});

function manyChanges(outputOf) {
  const numbers = Array.from({ length: 45_000 }, (_, n) => n);
  return project({
    "expression.dat": numbers.map((n) => `v${n}*b`).join("\n"),
    "expression.txt": `${numbers.map((n) => transcript([`v${n}*b`, `Output: ${outputOf(n)} `])).join("")}\n`,
  });
}

test("one odd change stands out among 45,000 like ones", async () => {
  const { stdout } = await manyChanges((n) => (n === 30_000 ? `v${n} c Mul` : `v${n} b Mul`)).run();
  expect(stdout).toContain("44999 cases: Mul → *\n");
  expect(stdout).toContain("1 case: c → b, Mul → *  ◀ unlike the rest\n  expression.dat:30001");
  expect(stdout.split("\n").length).toBeLessThan(40);
});

test("45,000 different changes make a short report that says what it left out, and a whole JSON one", async () => {
  const { run, start } = manyChanges((n) => `w${n} b *`);
  const { stdout } = await run();
  expect(stdout.split("\n").length).toBeLessThan(300);
  expect(stdout).toMatch(/44,9\d\d more groups/);

  const { child, done } = start(["--reporter", "json"]);
  child.stdout.on("data", async () => {
    child.stdout.pause();
    await setTimeout(5);
    child.stdout.resume();
  });
  expect(JSON.parse((await done).stdout).results[0].failures).toHaveLength(45_000);
});
