import { setTimeout } from "node:timers/promises";
import { SaxesParser } from "saxes";
import { Parser } from "tap-parser";
import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { project, transcript, upper } from "../support/project.js";

const NASTY = `\x1b[31m]]> & <a b="c"> # skip :: 100% \x85\uffff`;
const NAME = "up # SKIP &,%0A";

const nasty = () =>
  upInProcess({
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
    tests: "5",
    failures: "2",
    errors: "1",
  });
  expect(tags[3].attributes).toMatchObject({ file: `${NAME}.dat`, line: "2" });
  expect(texts.join("")).toContain('␛[31m]]> & <a b="c"> # skip :: 100%');
  expect(stdout).toContain("FAIL");
});

test("a junit test keeps a name of its own, whatever its verdict and its line", async () => {
  const { run, write } = upInProcess({
    "up.dat": "k\nk\nk (2)\nm",
    "up.txt": upper("k", "k", "k (2)", "m"),
  });
  const names = async () =>
    (await run(["--reporter", "junit"])).stdout.match(/(?<=<testcase .* name=")[^"]*/g);
  const passing = await names();
  write("up.dat", "# moved down\nk\nk\nk (2)\nm");
  write("up.txt", upper("k", "k", "k (2)", "m").replaceAll("K", "old"));
  expect([passing, await names()]).toEqual(Array(2).fill(["k", "k (2)", "k (2) (2)", "m"]));
});

test("a file whose cases are all marked is not counted as passed", async () => {
  const { run } = upInProcess({
    "up1.dat": "a",
    "up1.txt": upper("a"),
    "up2.dat": "# regtest: skip\nb",
    "up3.dat": "# regtest: todo\nc",
  });
  expect((await run()).stdout).toContain(
    "1 golden and 2 tests without one: 1 passed, 1 todo, 1 skipped (",
  );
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
  const { run } = upInProcess({
    "up.dat": "#\na b c",
    "up.txt": transcript(["a b c", "A\tB\u00a0X "]),
  });
  expect((await run()).stdout.replace(/^ {2}\w{7} /gm, "  ID ")).toBe(
    [
      "3 kinds of change, the rarest first:",
      "  ID  1 case:  ⇥ → ·                   up.dat:2",
      "  ID  1 case:  <U+00A0>X → C           up.dat:2",
      "  ID  1 case:  trailing space removed  up.dat:2",
      "",
      "  up.dat:2  (up.txt)",
      "      Input: a b c",
      "    - A⇥B<U+00A0>X·",
      "       ~ ~~~~~~~~~~",
      "    + A·B C",
      "       ~  ~",
      "",
      "FAIL  up.txt  1 case: 1 changed",
      "",
      "up  1 case failed",
      "1 golden: 1 failed, 0 passed (1 case in 1 file)",
      "To rerun one failure:     regtest up.dat:2",
      "To review the changes:    regtest --review",
      "To accept them all:       regtest --update",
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

test("one odd change stands out among 45,000 like ones", { tags: "huge" }, async () => {
  const { stdout } = await manyChanges((n) => (n === 30_000 ? `v${n} c Mul` : `v${n} b Mul`)).run();
  expect(stdout).toContain("45000 cases: Mul → *\n");
  expect(stdout.split("\n")[1]).toMatch(
    /1 case: +c → b +expression.dat:30001 {2}◀ unlike the rest/,
  );
  expect(stdout.split("\n").length).toBeLessThan(40);
});

test("45,000 different changes make a short report that says what it left out, and a whole JSON one", {
  tags: "huge",
}, async () => {
  const { run, start } = manyChanges(
    (n) => `v${n} b * ${String(n).replace(/\d/g, (digit) => "abcdefghij"[digit])}`,
  );
  const { stdout } = await run();
  expect(stdout.split("\n").length).toBeLessThan(300);
  expect(stdout).toContain(
    `Cut: the other changes in ${(45_000 - stdout.match(/Input: /g).length).toLocaleString("en")} cases.`,
  );

  const { child, done } = start(["--reporter", "json"]);
  child.stdout.on("data", async () => {
    child.stdout.pause();
    await setTimeout(5);
    child.stdout.resume();
  });
  expect(JSON.parse((await done).stdout).results[0].failures).toHaveLength(45_000);
});

const longOutput = (tail) =>
  Array.from({ length: 200 }, (_, n) => `line ${n}${n === 150 ? tail : ""}`).join("\n");

test.each(["github", "junit", "tap"])(
  "%s shows the line that changed, with its white space",
  async (reporter) => {
    const { run } = inProcess(
      { "s.dat": "a", "s.txt": transcript(["a", longOutput("")]) },
      { stages: { s: { run: () => longOutput(" ") } } },
    );
    const text = (await run(["--reporter", reporter])).stdout.replaceAll("%0A", "\n");
    expect(text.match(/[-+] line .*/g)).toEqual(["- line 150", "+ line 150·"]);
    expect(text).not.toContain("line 10\n");
  },
);

test("github names each place in its message, and has a rare kind among its first ten", async () => {
  const inputs = Array.from({ length: 50 }, (_, n) => `case ${n}`);
  const golden = transcript(...inputs.map((input, n) => [input, n === 40 ? "BUG 40" : `OLD ${n}`]));
  const { stdout } = await upInProcess({ "up.dat": inputs.join("\n"), "up.txt": golden }).run([
    "--reporter",
    "github",
  ]);
  const messages = stdout.match(/(?<=^::error .*?::).*/gm);
  expect(messages).toHaveLength(50);
  expect(messages[0]).toMatch(/^up.dat:41: changed: BUG → CASE%0A/);
});

test("junit and tap have their own words for marked cases, and an empty shard has a test", async () => {
  const { run } = upInProcess({
    "up.dat": "a\n# regtest: todo not # yet\nb\n# regtest: skip slow\nc",
    "up.txt": upper("a"),
  });
  const events = Parser.parse((await run(["--reporter", "tap"])).stdout, { strict: true });
  expect(events.find(([type]) => type === "complete")[1]).toMatchObject({
    ok: true,
    count: 3,
    todo: 1,
    skip: 1,
  });
  expect((await run(["--reporter", "junit"])).stdout.match(/<skipped message="[^"]*/g)).toEqual([
    '<skipped message="todo: not # yet',
    '<skipped message="skip: slow',
  ]);
  expect((await run(["--reporter", "junit", "--shard", "2/2"])).stdout).toMatch(
    /tests="1".*<testcase [^>]*\/>/s,
  );
});

test.each([
  ["a .dat", {}, { "s.dat": "a", "s.txt": transcript(["a", "old"]) }, "s.txt"],
  ["a new .dat", {}, { "s.dat": "a" }, "s.txt"],
  ["a file", { files: "*.in" }, { "a.in": "a", "a.in.s.txt": "old" }, "a.in.s.txt"],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    { "a.dd": "x\na\n----\nold\n" },
    "a.dd",
  ],
])("junit and tap show that the golden of %s was updated", async (_, keys, files, golden) => {
  const { run, read } = inProcess(files, { stages: { s: { ...keys, run: String } } });
  const reports = async () => {
    await run(["-u", "--reporter", "junit=r.xml", "--reporter", "tap=r.tap"]);
    return [
      read("r.xml").includes(`${golden} was updated`),
      read("r.tap").includes('status: "updated"'),
    ];
  };
  expect([await reports(), await reports()]).toEqual([
    [true, true],
    [false, false],
  ]);
});

test("junit counts skipped tests for each suite, but not overall", async () => {
  const { run } = upInProcess({ "up.dat": "a\n# regtest: skip\nb", "up.txt": upper("a") });
  const [tags, parser] = [[], new SaxesParser()];
  parser.on("opentag", ({ name, attributes }) => tags.push([name, attributes.skipped]));
  parser.write((await run(["--reporter", "junit"])).stdout).close();
  expect(tags.slice(0, 2)).toEqual([
    ["testsuites", undefined],
    ["testsuite", "1"],
  ]);
});

test("a change deep in a long word is shown, and so are characters that only look alike", async () => {
  const hex = (byte) => `${"00".repeat(400)}${byte}${"00".repeat(20)}`;
  const outputs = {
    hex: [hex("7f"), hex("9c")],
    cyrillic: ["cat", "c\u0430t"],
    accent: ["\u00e9", "e\u0301"],
    dash: ["a - b", "a \u2013 b"],
  };
  const { run } = inProcess(
    {
      "s.dat": Object.keys(outputs).join("\n"),
      "s.txt": transcript(...Object.entries(outputs).map(([input, [old]]) => [input, old])),
    },
    { stages: { s: { run: (input) => outputs[input][1] } } },
  );
  const { stdout } = await run();
  for (const shown of [
    /- …0+7f0/,
    /\+ …0+9c0/,
    "+ c<U+0430>t",
    "- <U+00E9>",
    "+ e<U+0301>",
    "+ a <U+2013> b",
  ])
    expect(stdout).toMatch(shown);
});

test("--full, and a run of one case, show whole diffs", async () => {
  const outputOf = (word) => Array.from({ length: 60 }, (_, n) => `${word} ${n}`).join("\n");
  const { run } = inProcess(
    { "s.dat": "a\nb", "s.txt": transcript(["a", outputOf("old")], ["b", outputOf("old")]) },
    { stages: { s: { run: () => outputOf("new") } } },
  );
  const counts = [];
  for (const args of [[], ["s.dat:2"], ["--full"]])
    counts.push((await run(args)).stdout.match(/\+ new/g).length);
  expect(counts).toEqual([1, 60, 120]);
});
