// A case is accepted whole: only if every change in it is, and then in all its views.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { transcript } from "../support/project.js";

const OLD = transcript(["a", "old"], ["b", "old"]);

/** Both cases go from old to new in the first view. `seconds` are their second views. */
async function changed(seconds, files = {}) {
  const run = (input) => ({ text: "new", out: () => seconds[input] });
  const suite = inProcess(
    { "s.dat": "a\nb", "s.txt": OLD, "s.out": OLD, ...files },
    { stages: { s: { run, secondView: true } } },
  );
  const [id] = (await suite.json()).failures[0].changes;
  return { ...suite, id };
}

test("a case is written in both views, or in neither", async () => {
  const { run, read, id } = await changed({ a: "new", b: "new\n(1 + 2)" });
  const after = transcript(["a", "new"], ["b", "old"]);
  const { status } = await run(["--accept", id]);
  expect([status, read("s.txt"), read("s.out")]).toEqual([1, after, after]);
});

test("with an id that is unknown, nothing is written", async () => {
  const { run, read, id } = await changed({ a: "new", b: "new" });
  const { status } = await run(["--accept", `${id},0000000`]);
  expect([status, read("s.txt"), read("s.out")]).toEqual([2, OLD, OLD]);
});

test("no missing golden is made, not even an empty one", async () => {
  const { run, has, id } = await changed({ a: "new", b: "new" }, { "s2.dat": "a", "s3.dat": "" });
  const { status } = await run(["--accept", id]);
  expect([status, has("s2.txt"), has("s3.txt")]).toEqual([1, false, false]);
});

test("a change that is only in the second view can be accepted", async () => {
  const { json, read } = inProcess(
    { "s.dat": "a", "s.txt": transcript(["a", "new"]), "s.out": transcript(["a", "old"]) },
    { stages: { s: { run: () => "new", secondView: true } } },
  );
  const [{ id }] = (await json()).changes;
  expect([(await json(["--accept", id])).status, read("s.out")]).toEqual([
    0,
    transcript(["a", "new"]),
  ]);
});

test("the cases of a missing golden show their output, and are not of the kind of added cases", async () => {
  const { json } = inProcess({ "s.dat": "a" }, { stages: { s: { run: String } } });
  expect(await json()).toMatchObject({
    results: [{ status: "missing" }],
    failures: [{ kind: "added", actual: "a\n" }],
    changes: [{ title: "new golden, not yet written", unchecked: true }],
  });
});

test("a review writes both views of a case that it accepts", async () => {
  const { run, read } = inProcess(
    {
      "s.dat": "a\nb",
      "s.txt": OLD,
      "s.out": OLD,
    },
    { stages: { s: { run: () => "new", secondView: true } } },
  );
  await run(["--review"], { isTerminal: true, input: "aq" });
  expect([read("s.txt"), read("s.out")]).toEqual(
    Array(2).fill(transcript(["a", "new"], ["b", "old"])),
  );
});

test("an empty golden does not get a command's status along with an added case", async () => {
  const command = ["sh", "-c", "printf 'banner\\n\\nInput: a\\nnew\\n'; exit 3", "{file}"];
  const { json, read } = inProcess({ "s.dat": "a", "s.txt": "" }, { stages: { s: { command } } });
  const { status, changes } = await json(["-u"]);
  expect([status, changes, read("s.txt")]).toMatchObject([1, [{ title: "exit status 0 → 3" }], ""]);
  expect([(await json(["--accept", changes[0].id])).status, read("s.txt")]).toEqual([
    0,
    "banner\n\nInput: a\nnew\n[exit 3]\n",
  ]);
});

test("a new case's output is taken on trust, and said to be", async () => {
  const { json, run } = inProcess(
    { "s.dat": "a\nb\nc\n", "s.txt": "\nInput: a\na\n" },
    { stages: { s: { run: (input) => input } } },
  );
  const { changes } = await json();
  expect(changes).toMatchObject([{ id: "q4leqyj", cases: 2, unchecked: true, rarest: ["b", "c"] }]);
  expect((await run(["--accept", "q4leqyj"])).stderr).toContain("took 2 values on trust");
});

test.each([
  ["1", undefined],
  ["1\n2", true],
])(
  "a renumbering in which nothing recurs is unchecked only in several places: %j",
  async (dat, unchecked) => {
    const golden = transcript(...dat.split("\n").map((input) => [input, `jmp .L${input}`]));
    const { json } = inProcess(
      { "s.dat": dat, "s.txt": golden },
      { stages: { s: { run: (input) => `jmp .L${input * 7}` } } },
    );
    const { changes } = await json();
    expect(changes.map((kind) => [kind.title, kind.unchecked])).toEqual([
      [".L# renumbered", unchecked],
    ]);
  },
);
