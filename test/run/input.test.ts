import { truncateSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readCases } from "../../src/layouts/dat/dat-file.js";
import { upInProcess } from "../support/in-process.js";
import { project, upper } from "../support/project.js";

function casesIn(files, keepBlankLines = false) {
  const cases = readCases(project(files).path("a.dat"), { keepBlankLines });
  return cases.slice(0, cases.length).map((input, index) => [cases.placeOf(index).line, input]);
}

test("comments and blank lines are skipped, and a block is taken as it is", () => {
  const text = "# note\na \n \t\n%%%\n# kept\n\n%include no\n%%%\n%%%\n%%%\n #b";
  expect(casesIn({ "a.dat": text })).toEqual([
    [2, "a "],
    [4, "# kept\n\n%include no"],
    [9, ""],
    [11, " #b"],
  ]);
  expect(casesIn({ "a.dat": "a\r\r \rb\r\n" }, true)).toEqual([
    [1, "a"],
    [2, ""],
    [3, ""],
    [4, "b"],
  ]);
});

test("a failure in an included case points into the included file", async () => {
  const { json } = upInProcess({
    "up.dat": "a\n%include lib/one.dat\nd",
    "lib/one.dat": "%include two.inc\nc",
    "lib/two.inc": "#\nb",
    "up.txt": upper("a", "c", "d"),
  });
  const { failures, stderr } = await json();
  expect(failures).toMatchObject([{ file: "lib/two.inc", line: 2, kind: "added", input: "b" }]);
  expect(stderr).toBe("");
});

const chain = (depth, times = 1) => {
  const name = (n) => (n === 0 ? "a.dat" : `${n}`);
  const links = Array.from({ length: depth }, (_, n) => [
    name(n),
    `%include ${name(n + 1)}\n`.repeat(times),
  ]);
  return Object.fromEntries([...links, [name(depth), `${"x".repeat(999)}\n`]]);
};

test("includes may nest 16 deep", () => {
  expect(casesIn(chain(16))).toHaveLength(1);
});

test.each([
  [{ "a.dat": "x\n%%%\ny" }, /a\.dat:2: this %%% block is never closed/],
  [{ "a.dat": "%include" }, /a\.dat:1: %include needs a path/],
  [{ "a.dat": "\n%include b" }, /a\.dat:2: cannot read .*b: no such file/],
  [
    { "a.dat": "%include b", b: "%include a.dat" },
    /b:1: %include cycle: .*a\.dat → .*b → .*a\.dat/,
  ],
  [chain(17), /16:1: %include is nested deeper than the limit of 16/],
  [chain(12, 10), /with its includes is over the limit of 256 MiB/],
  [{ "a.dat": `a\n${"é".repeat(2 ** 19 + 1)}` }, /a\.dat:2: the case is over the limit of 1 MiB/],
  [{ "a.dat": Buffer.of(0x89, 0x50, 0, 0, 0, 1, 2, 3) }, /binary file/],
  [{ "a.dat": "a\0b\nmore text than that\n" }, /binary file/],
  [{ "a.dat": Buffer.of(0xff, 0xfe, 0x61, 0, 0x62) }, /not valid UTF-16LE/],
])("bad input %# names the place and the cause", (files, message) => {
  expect(() => casesIn(files)).toThrow(message);
});

test("a file past a limit fails alone", { tags: "huge" }, async () => {
  const { json, path } = project({
    "regtest.config.mjs":
      'export default { stages: { n: { run: (size) => "x".repeat(Number(size)) } } };',
    "n1.dat": "",
    "n2.dat": "1",
    "n2.txt": "",
    "n3.dat": `1\n${2 ** 24 + 1}`,
    "n4.dat": `${2 ** 24}\n`.repeat(100),
    "n5.dat": "1",
  });
  for (const name of ["n1.dat", "n2.txt"]) truncateSync(path(name), 2 ** 28 + 1);
  const { results } = await json(["-u"]);
  expect(
    results.map(({ error, failures, status }) => error ?? failures.at(-1)?.message ?? status),
  ).toEqual([
    "cannot read n1.dat: it is over the limit of 256 MiB",
    "cannot read n2.txt: it is over the limit of 256 MiB",
    "the output is over the limit of 16 MiB",
    "the transcript of n4.dat is over the limit of 256 MiB",
    "updated",
  ]);
});

test("every encoding is read, and an update keeps it", async () => {
  const forms = ["utf8", "utf16le", "utf16be", "utf32le", "utf32be"]
    .flatMap((encoding) => [
      [encoding, true],
      [encoding, false],
    ])
    .concat([["win1252", false]]);
  const save = (text, [encoding, addBOM]) =>
    iconv.encode(`${text.replaceAll("\n", "\r\n")}\x1a`, encoding, { addBOM });
  const { run, bytes } = upInProcess(
    Object.fromEntries(
      forms.flatMap((form, n) => [
        [`up${n}.dat`, save("café €\nmore\n", form)],
        [`up${n}.txt`, save(upper("café €"), form)],
      ]),
    ),
  );
  const { status, stderr } = await run(["-u"]);
  expect(status).toBe(0);
  expect(stderr).toContain("up10.dat is not UTF-8, so it is read as Windows-1252");
  expect(forms.map((_, n) => bytes(`up${n}.txt`))).toEqual(
    forms.map((form) => save(upper("café €", "more"), form)),
  );
});

test("a file that is not UTF-8 is Windows-1252, however many control characters it has", () => {
  expect(casesIn({ "a.dat": Buffer.from("\x01\x02\xe9\n", "latin1") })).toEqual([[1, "\x01\x02é"]]);
});
