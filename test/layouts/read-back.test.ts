// An inline file is written only if its format then reads the same cases in it.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

/** Cases such as `a=x`. `more` gives a case other fields, from all the text and the case's index. */
const format = (more = () => ({})) => ({
  read: (text) =>
    Array.from(text.matchAll(/(\w+)=(.*)/dg), (match, index) => ({
      line: index + 1,
      input: match[1],
      expected: match[2],
      span: match.indices[2],
      ...more(text, index),
    })),
});
const run = (input) => (input === "a" ? "new" : "kept");
const TEXT = "a=old\nb=kept\n";

async function updated(stages, text = TEXT) {
  const all = Object.entries(stages).map(([name, own]) => [name, { files: "*.in", run, ...own }]);
  const { json, read } = inProcess({ "a.in": text }, { stages: Object.fromEntries(all) });
  return { ...(await json(["-u"])), text: read("a.in") };
}
const refused = (why, text = TEXT) => ({
  status: 1,
  text,
  results: expect.arrayContaining([expect.objectContaining({ error: expect.stringMatching(why) })]),
});
const onceWritten = (at, fields) =>
  format((text, index) => (text.includes("new") && index === at ? fields : {}));

test("a format that reads the same cases has its file written", async () => {
  expect(await updated({ s: { format: format() } })).toMatchObject({
    status: 0,
    text: "a=new\nb=kept\n",
  });
});

test.each([
  ["its own input", 0, { input: "z" }],
  ["another's input", 1, { input: "z" }],
  ["another's expected text", 1, { expected: "z" }],
  ["a name", 1, { name: "z" }],
  ["a skip mark", 1, { skip: true }],
  ["a todo mark", 0, { todo: true }],
])("an output that would change %s is refused", async (_, at, fields) => {
  expect(await updated({ s: { format: onceWritten(at, fields) } })).toMatchObject(
    refused("would not read this output back"),
  );
});

test("an output that would add a case at the end is refused", async () => {
  const { read } = format();
  const extra = { line: 3, input: "c", expected: "" };
  const growing = { read: (text) => [...read(text), ...(text.includes("new") ? [extra] : [])] };
  expect(await updated({ s: { format: growing } })).toMatchObject(
    refused("would not read this output back"),
  );
});

test("a text that normalize cannot read back is refused", async () => {
  const normalize = (text) => (text.includes("!") ? text.no.such : text);
  const shouting = { ...format(), write: (output) => `${output}!` };
  expect(await updated({ s: { format: shouting, normalize } })).toMatchObject(
    refused("would not read this output back"),
  );
});

test("spans that overlap are refused", async () => {
  const stage = { format: format(() => ({ span: [2, 5] })), run: () => "new" };
  expect(await updated({ s: stage })).toMatchObject(refused("its span overlaps another"));
});

test("a change to what another stage expects elsewhere is refused", async () => {
  const other = { format: onceWritten(1, { expected: "z" }) };
  expect(await updated({ s: { format: format() }, other })).toMatchObject(
    refused("would change the cases of the stage other"),
  );
});

test.each(["slice", "toReversed"])(
  "in a CRLF file, stages dispute a case though only one reads the line endings: %s",
  async (order) => {
    const text = "b=kept\r\na=old\r\nc=kept\r\n";
    const read = (text) => format().read(text)[order]();
    const other = { format: { read, exact: true }, run: () => "kept" };
    expect(await updated({ s: { format: format() }, other }, text)).toMatchObject({
      status: 1,
      text,
      failures: Array(2).fill({ message: expect.stringContaining("the stages differ") }),
    });
  },
);

test("a format's todo is left as it is", async () => {
  const stage = { format: format((_, index) => ({ todo: index === 0 })) };
  expect(await updated({ s: stage })).toMatchObject({
    status: 0,
    text: TEXT,
    summary: { todo: 1 },
  });
});

test("a case that is over the limit is an error", async () => {
  const large = format((_, index) => (index === 0 ? { input: "x".repeat(2 ** 20 + 1) } : {}));
  expect(await updated({ s: { format: large } })).toMatchObject(refused("over the limit of 1 MiB"));
});
