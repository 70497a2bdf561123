// Where a case's expected text is in several places, reports point to the first that is wrong.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

/** `a go` begins the case `a`, and each `a <text>` is a part of its expected text. */
const read = (text) =>
  Array.from(text.matchAll(/^(\w) go/gm), ({ 1: name, index }) => {
    const marks = [...text.matchAll(new RegExp(`${name} <([^>]*)>`, "dg"))];
    return {
      line: text.slice(0, index).split("\n").length,
      input: name,
      expected: marks.map((mark) => `${mark[1]}\n`).join(""),
      spans: marks.map((mark) => mark.indices[1]),
    };
  });
const project = (text, output, more = {}) =>
  inProcess(
    { "s.t": text },
    { stages: { s: { files: "s.t", format: { read }, run: () => output, ...more } } },
  );
const THREE = "a go\na <one>\n\na <two>\n\na <three>\n";

test.each(["pretty", "github", "markdown", "html"])("in %s", async (reporter) => {
  const { stdout } = await project(THREE, "one\n2\n3\n").run(["--reporter", reporter]);
  expect(new Set(stdout.match(/(?<=s\.t(:|,line=))\d+/g))).toEqual(new Set(["4"]));
});

const withStatus = (text) =>
  read(text).map((each) => ({ ...each, expected: `0\n${each.expected}` }));
const withoutOne = (text) => text.replace("one\n", "");

test.each([
  ["a line too few", THREE, "one\ntwo\n", 6],
  ["a line too many", THREE, "one\ntwo\nthree\nfour\n", 6],
  ["just one place", "a go\n\na <one>\n", "1", 3],
  ["a span of several lines", "a go\na <one\ntwo>\na <three>\n", "one\n2\nthree", 3],
  ["a span above the case", "a <one>\na go\na <two>\n", "1\ntwo", 1],
  ["cases that interleave", "a go\nb go\na <1>\nb <one>\n", "one", 3],
  ["another case's first line", "a go\nb go a <1>\nb <one>\n", "one", 1],
  ["a normal form", THREE, "ONE\ntwo\n3", 6, { normalize: (text) => text.toUpperCase() }],
  ["a shorter normal form", THREE, "two\n3", 6, { normalize: withoutOne }],
  ["a line that is in no span", THREE, "0\none\n2\nthree", 4, { format: { read: withStatus } }],
])("%s, and that line selects the case", async (_, text, output, line, more = {}) => {
  const { run, json } = project(text, output, more);
  expect((await run()).stdout).toContain(`regtest s.t:${line}\n`);
  const { failures, summary } = await json([`s.t:${line}`]);
  expect([summary.cases, failures[0].input]).toEqual([1, "a"]);
});

test("the JSON report keeps the case's own line", async () => {
  const { failures } = await project(THREE, "o ne\ntwo\n3\n").json(["-w"]);
  expect(failures).toMatchObject([{ line: 1, wrongLine: 6 }]);
});
