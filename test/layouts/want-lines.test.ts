// `want` lines give a `.dat` case its expected text, and an update moves a marked case's text there.

import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { upInProcess, withStage } from "../support/in-process.js";
import { outcomeOf, project, transcript, UP, upper, want } from "../support/project.js";

const [TODO, SKIP] = ["# regtest: todo\n", "# regtest: skip\n"];
const run = (input) => (input === "throw" ? JSON.parse("") : input.toUpperCase());
const byHand = (input) => transcript([input, "by hand"]);
const BY_HAND = want("by hand");

describe("comparing", () => {
  test.each([
    ["# regtest: want 4\n", "4", 0],
    ["# regtest: want 4\n", "5", 1],
    ["# regtest: want 4\n", "4\n4", 1],
    ["# regtest: want 4\n", "4\n\n", 1],
    ["# regtest: want 4\n", "", 1],
    ["# regtest: want a\n# regtest: want\n# regtest: want b\n", "a\n\nb", 0],
    ["# regtest: want a\n# regtest: want b\n", "b\na", 1],
    ["# regtest: want a\n", "a \t", 0],
    ["# regtest: want a  \n", "a", 0],
    ["# regtest: want   a\n", "  a", 0],
    ["# regtest: want a\n", "  a", 1],
    ["# regtest: want\n", "", 0],
    ["# regtest: want\n", "\n", 0],
    ["# regtest: want\n", "a", 1],
    ["# regtest: want\n# regtest: want\n", "", 1],
    ["# regtest: want /* a */\n", "/* a */", 0],
    ["# regtest: want # regtest: todo\n", "other", 1],
    ["# regtest: want\n# regtest: want Input: x\n", "\nInput: x", 0],
    ["#REGTEST:Want a\n", "a", 0],
    ["# regtest: want a\r\n# why\r\n\r\n# regtest: want b\r\n", "a\r\nb", 0],
  ])("%j against the output %j gives %i", async (lines, output, status) => {
    const { run } = withStage({ run: () => output }, { "s.dat": `${lines}x\n` });
    expect((await run()).status).toBe(status);
  });

  test("a block has want lines above it, and one inside it is input", async () => {
    const dat = `${want("# REGTEST: WANT X\nB")}%%%\n# regtest: want x\nb\n%%%\n`;
    expect((await upInProcess({ "up.dat": dat }).run()).status).toBe(0);
  });

  test.each([
    [{ normalize: "json", run: () => ({ b: 2, a: 1 }) }, '{"a":1,"b":2}'],
    [{ normalize: (text) => text.toLowerCase(), run }, "x"],
    [{ replace: [["X", "y"]], run }, "y"],
    [{ run: () => ({ text: "a", echo: "other" }) }, "a"],
    [{ run: () => ({ text: "a", quiet: true }) }, ""],
    [{ command: "sh -c 'cat >&2; exit 3'" }, "[stderr]\nx\n[exit 3]"],
    [{ command: "tr a-z A-Z" }, "X"],
    [{ command: "cat", after: "END", prompt: "END\n" }, "x"],
    [{ command: ["sh", "-c", "printf '\\nInput: x\\nX\\n'", "{file}"] }, "X"],
  ])("the stage %j passes with %j, and with nothing else", async (stage, text) => {
    const statusWith = async (text) =>
      (await withStage(stage, { "s.dat": `${want(text)}x\n` }).run()).status;
    expect([await statusWith(text), await statusWith(`${text}\nmore`)]).toEqual([0, 1]);
  });

  test("a case that throws does not pass for having no output", async () => {
    const suite = withStage({ run }, { "s.dat": `${want("")}throw` });
    expect(await outcomeOf(suite)).toEqual([1, [2, "threw"]]);
  });

  test("a golden that has the output, byte for byte, does not make the case pass", async () => {
    const suite = upInProcess({ "up.dat": `a\n${BY_HAND}b\n`, "up.txt": upper("a", "b") });
    for (const args of [[], ["up.dat:3"], ["-g", "b"], ["-w"], ["--repeat", "2"]])
      expect(await outcomeOf(suite, args)).toEqual([1, [3, "changed"]]);
  });

  test("a command whose output cannot be divided among the cases says that it cannot check them", async () => {
    const { json } = withStage({ command: "wc -l {file}" }, { "s.dat": `${BY_HAND}a\nb\n` });
    expect(await json(["-u"])).toMatchObject({
      status: 1,
      results: [{ error: expect.stringContaining("s.dat:2: want lines cannot be checked") }],
    });
  });

  test.each([
    ["at the end", `a\n${BY_HAND}`],
    ["above an %include", `a\n${BY_HAND}%include more.inc\n`],
  ])("a want line %s has no case, which is an error", async (_, dat) => {
    const { json } = upInProcess({ "up.dat": dat, "more.inc": "b\n" });
    expect(await json(["-u"])).toMatchObject({
      status: 1,
      results: [{ error: expect.stringContaining("up.dat:2: no case follows") }],
    });
  });

  test.each([
    ["want-out, in a stage with one view", {}, { "s.dat": `${want("a", "want-out")}a` }],
    ["want, in a file that is one case", { files: "*.in" }, { "a.in": BY_HAND }],
  ])("%s, is an error", async (_, keys, files) => {
    const { status, results } = await withStage({ ...keys, run }, files).json(["-u"]);
    expect([status, results[0].error]).toEqual([1, expect.stringContaining("is not known")]);
  });
});

describe("updating", () => {
  test("a test that is written first fails until its output is right, whatever is accepted", async () => {
    let answer = "3";
    const dat = `a\n${want("4")}2 + 2\n`;
    const { json, run, read } = withStage({ run: () => answer }, { "s.dat": dat });
    expect((await json(["-u"])).status).toBe(1);
    const { changes, failures } = await json();
    expect(failures).toMatchObject([{ line: 3, expected: "4\n", actual: "3\n", readOnly: true }]);
    expect((await run()).stdout).not.toMatch(/regtest --(update|review)/);
    for (const args of [["-u"], ["-u", "s.dat:3"], ["--accept", changes[0].id]])
      expect((await json(args)).status).toBe(1);
    await run(["--review"], { isTerminal: true, input: "aaq" });
    expect([read("s.dat"), read("s.txt")]).toEqual([dat, transcript(["a", "3"])]);
    answer = "4";
    expect(await outcomeOf({ json })).toEqual([1, [1, "changed"]]);
  });

  test("when a todo is fixed, taking the mark off is all that is needed", async () => {
    const suite = upInProcess({ "up.dat": `a\n${TODO}${want("B")}b\n`, "up.txt": upper("a") });
    expect(await outcomeOf(suite)).toEqual([1, [4, "fixed"]]);
    suite.write("up.dat", `a\n${want("B")}b\n`);
    expect(await outcomeOf(suite)).toEqual([0]);
  });

  test("moving, rewording and copying a case change no golden", async () => {
    const todo = (input) => TODO + BY_HAND + input;
    const { run, write } = upInProcess({ "up.dat": "", "up.txt": upper("a", "b") });
    for (const cases of [
      [todo("x"), "a", "b"],
      ["a", "b", todo("y + 1")],
      [todo("a"), "a", todo("a"), "b"],
    ]) {
      write("up.dat", cases.join("\n"));
      expect((await run()).status).toBe(0);
    }
  });

  test("a .dat in which every case has want lines needs no golden", async () => {
    const { run, has } = upInProcess({ "up.dat": `${want("A")}a\n` });
    expect([(await run()).status, (await run(["-u"])).status, has("up.txt")]).toEqual([
      0,
      0,
      false,
    ]);
  });

  test("a stale entry is ignored, and an update removes it", async () => {
    const dat = `a\n${want("B")}b\n`;
    const { run, read } = upInProcess({ "up.dat": dat, "up.txt": upper("a") + byHand("b") });
    expect([(await run()).status, (await run(["-u"])).status]).toEqual([0, 0]);
    expect([read("up.dat"), read("up.txt")]).toEqual([dat, upper("a")]);
  });

  test("a suite with no mark is not written", async () => {
    const { run, path } = upInProcess({ "up.dat": "a\r\n", "up.txt": "\r\nInput: a\r\nA" });
    const versions = () => ["up.dat", "up.txt"].map((name) => fs.statSync(path(name)).ino);
    const before = versions();
    expect([(await run(["-u"])).status, versions()]).toEqual([0, before]);
  });
});

describe("a marked case's text in the golden", () => {
  test.each([
    ["one line", "by hand\n", BY_HAND],
    ["no line", "", "# regtest: want\n"],
    ["white space", "  a \n\n\tb\n", "# regtest: want   a\n# regtest: want\n# regtest: want \tb\n"],
    ["what looks like syntax", "%%%\n# regtest: skip\n$& é\n", want("%%%\n# regtest: skip\n$& é")],
  ])("with %s moves to want lines, though nothing has failed", async (_, text, lines) => {
    const { run, read, write } = withStage(
      { run: (input) => (input === "fixed" ? text : input.toUpperCase()) },
      { "s.dat": `a\n${TODO}b\nc\n`, "s.txt": `${upper("a")}\nInput: b\n${text}${upper("c")}` },
    );
    expect([(await run()).status, read("s.dat")]).toEqual([0, `a\n${TODO}b\nc\n`]);
    expect([(await run(["-u"])).status, read("s.dat"), read("s.txt")]).toEqual([
      0,
      `a\n${TODO}${lines}b\nc\n`,
      upper("a", "c"),
    ]);
    write("s.dat", `a\n${lines}fixed\nc\n`);
    expect((await run()).status).toBe(0);
  });

  test.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("moves into a .dat with %s, above a block", async (_, encode) => {
    const dat = (lines) => encode(`# café\n${TODO}${lines}%%%\nb\nc\n%%%\na`);
    const { run, bytes } = upInProcess({
      "up.dat": dat(""),
      "up.txt": transcript(["b\n  ...: c", "é\n2"]) + upper("a"),
    });
    expect([(await run(["-u"])).status, bytes("up.dat")]).toEqual([0, dat(want("é\n2"))]);
  });

  test("moves even if every case of its file is skipped", async () => {
    const { run, read } = upInProcess({
      "up1.dat": "a\n",
      "up2.dat": `${SKIP}b\n`,
      "up2.txt": byHand("b"),
    });
    expect([(await run(["-u"])).status, read("up2.dat"), read("up2.txt")]).toEqual([
      0,
      `${SKIP}${BY_HAND}b\n`,
      "",
    ]);
  });

  test("does not take the closing text along, if every case of its file is skipped", async () => {
    const { run, read } = withStage(
      { run: String, footer: "the end" },
      { "s1.dat": "a\n", "s2.dat": `${SKIP}b\n`, "s2.txt": `${byHand("b")}the end\n` },
    );
    await run(["-u"]);
    expect([read("s2.dat"), read("s2.txt")]).toEqual([
      expect.not.stringContaining("the end"),
      expect.stringMatching(/the end\n$/),
    ]);
  });

  test("moves to its own case, though a case above has the same input and want lines", async () => {
    const above = `${TODO}${want("other")}b\n`;
    const { run, read } = upInProcess({ "up.dat": `${above}${TODO}b\n`, "up.txt": byHand("b") });
    expect([(await run(["-u"])).status, read("up.dat")]).toEqual([
      0,
      `${above}${TODO}${BY_HAND}b\n`,
    ]);
  });

  test("moves for a command that takes the whole .dat", async () => {
    const script = `grep -v '^#' "$0" | while read l; do printf '\\nInput: %s\\n%s\\n' $l $l; done`;
    const { run, read } = withStage(
      { command: ["sh", "-c", script, "{file}"] },
      { "s.dat": `A\n${TODO}b\nC\n`, "s.txt": upper("A") + byHand("b") + upper("C") },
    );
    expect([
      (await run(["-u"])).status,
      read("s.dat"),
      read("s.txt"),
      (await run()).status,
    ]).toEqual([0, `A\n${TODO}${BY_HAND}b\nC\n`, upper("A", "C"), 0]);
  });

  test("moves only in an update that covers its case", async () => {
    const dat = `a\n${TODO}b\n${TODO}c\n`;
    const { json, read } = upInProcess({
      "up.dat": dat,
      "up.txt": transcript(["a", "old"]) + byHand("b") + byHand("c"),
    });
    await json(["--accept", (await json()).changes[0].id]);
    await json(["-u", "up.dat:1"]);
    expect([read("up.dat"), read("up.txt")]).toEqual([dat, upper("a") + byHand("b") + byHand("c")]);
    await json(["-u", "up.dat:5"]);
    expect([read("up.dat"), read("up.txt")]).toEqual([
      `a\n${TODO}b\n${TODO}${BY_HAND}c\n`,
      upper("a") + byHand("b"),
    ]);
  });

  test("is in the .dat before it leaves the golden", async () => {
    const { run, read } = project({
      "regtest.config.mjs": UP,
      "up.dat": `${TODO}b\n`,
      "up.txt": byHand("b"),
    });
    const preload = `
      const fs = require("node:fs");
      const { renameSync } = fs;
      fs.renameSync = (from, to) => {
        renameSync(from, to);
        if (/up\\.(dat|txt)$/.test(to)) process.kill(process.pid, "SIGKILL");
      };`;
    expect((await run(["-u"], { preload })).signal).toBe("SIGKILL");
    expect([read("up.dat"), read("up.txt")]).toEqual([`${TODO}${BY_HAND}b\n`, byHand("b")]);
    expect([(await run(["-u"])).status, read("up.dat"), read("up.txt")]).toEqual([
      0,
      `${TODO}${BY_HAND}b\n`,
      "",
    ]);
  });

  test("leaves a passing suite, if its outputs have line numbers", async () => {
    const { run, read } = withStage(
      { run: (_, { line }) => `line ${line}` },
      { "s.dat": `${TODO}b\na\n`, "s.txt": byHand("b") + transcript(["a", "line 3"]) },
    );
    expect([(await run(["-u"])).status, read("s.txt"), (await run()).status]).toEqual([
      0,
      transcript(["a", "line 4"]),
      0,
    ]);
  });

  test("does not take with it the entry of a case that has moved to a file that cannot be updated", async () => {
    const { run: regtest, read } = withStage(
      { run },
      {
        "s1.dat": `${TODO}b\n`,
        "s1.txt": byHand("b") + byHand("x"),
        "s2.dat": `throw\n${TODO}x\n`,
      },
    );
    await regtest(["-u"]);
    expect(read("s1.txt") + read("s2.dat")).toContain("by hand");
  });

  test.each([
    ["the config marks it", { todo: (input) => input === "b" }, { "s.dat": "a\nb\n" }, "by hand"],
    ["the config skips it", { skip: (input) => input === "b" }, { "s.dat": "a\nb\n" }, "by hand"],
    ["it is included", {}, { "s.dat": "a\n%include b.inc\n", "b.inc": `${TODO}b\n` }, "by hand"],
    ["it has a NUL", {}, { "s.dat": `a\n${TODO}b\n` }, "by\0hand"],
    [
      "the .dat's encoding lacks a letter of it",
      {},
      { "s.dat": Buffer.from(`# café\na\n${TODO}b\n`, "latin1") },
      "by hand →",
    ],
  ])("stays there if %s", async (_, keys, files, text) => {
    const entry = transcript(["b", text]);
    const suite = withStage(
      { run, ...keys },
      { ...files, "s.txt": transcript(["a", "old"]) + entry },
    );
    expect([(await suite.run(["-u"])).status, suite.read("s.txt")]).toEqual([
      0,
      upper("a") + entry,
    ]);
    for (const [name, text] of Object.entries(files))
      expect(suite.bytes(name)).toEqual(Buffer.from(text));
  });

  test.each([
    ["has moved", "c\nb\na\n", upper("c") + byHand("b") + upper("a")],
    ["is beside a new case", "a\nb + 1\nb\nc\n", upper("a", "b + 1") + byHand("b") + upper("c")],
    ["has lost its neighbours", "b\nz\n", byHand("b") + upper("z")],
  ])("stays with a case that the config marks, and that %s", async (_, dat, golden) => {
    const suite = withStage(
      { run, todo: (input) => input === "b" },
      { "s.dat": dat, "s.txt": upper("a") + byHand("b") + upper("c") },
    );
    expect([(await suite.run(["-u"])).status, suite.read("s.txt")]).toEqual([0, golden]);
  });

  test("moves for thousands of marks, while thousands of other cases are deleted", async () => {
    const numbers = Array.from({ length: 5000 }, (_, n) => n);
    const dat = (lines) => numbers.map((n) => `${TODO}${lines(n)}bug ${n}\n`).join("");
    const golden = numbers
      .map((n) => transcript([`bug ${n}`, `fix ${n}`]) + upper(`gone${n}`))
      .join("");
    const { run, read } = upInProcess({ "up.dat": dat(() => ""), "up.txt": golden });
    expect([(await run(["-u"])).status, read("up.txt")]).toEqual([0, ""]);
    expect(read("up.dat")).toBe(dat((n) => want(`fix ${n}`)));
  });
});

describe("the second view", () => {
  const views = (files) =>
    withStage(
      { run: (input) => ({ text: run(input), out: () => `<${input}>` }), secondView: true },
      files,
    );
  const OTHERS = { "s.txt": upper("a"), "s.out": transcript(["a", "<a>"]) };

  test.each([
    [want("B"), 0],
    [want("B") + want("<b>", "want-out"), 0],
    [want("B") + want("wrong", "want-out"), 1],
    [want("wrong") + want("<b>", "want-out"), 1],
  ])("%j gives %i, with or without an .out", async (lines, status) => {
    for (const goldens of [OTHERS, { "s.txt": upper("a") }]) {
      const { run, has, read } = views({ "s.dat": `a\n${lines}b\n`, ...goldens });
      expect([(await run()).status, (await run(["-u"])).status]).toEqual([status, status]);
      expect(["s.txt", "s.out"].filter(has).map(read)).toEqual(Object.values(goldens));
    }
  });

  test("a marked case's two texts move together", async () => {
    const { run, read } = views({
      "s.dat": `a\n${TODO}b\n`,
      "s.txt": OTHERS["s.txt"] + upper("b"),
      "s.out": OTHERS["s.out"] + byHand("b"),
    });
    expect([
      (await run(["-u"])).status,
      ...["s.dat", "s.txt", "s.out"].map(read),
      (await run()).status,
    ]).toEqual([
      0,
      `a\n${TODO}${want("B")}${want("by hand", "want-out")}b\n`,
      ...Object.values(OTHERS),
      0,
    ]);
  });
});
