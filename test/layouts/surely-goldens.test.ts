// An update writes only what is surely a golden, and leaves a run that is green.

import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const staged = (files, stage) =>
  inProcess(files, { stages: { s: { run: () => "new", ...stage } } });

test.each([
  ["another letter case", { "b.c": "" }, "b.S", { files: "*.c", golden: "{name}.s" }],
  [
    "an input in another letter case",
    { "b.c": "" },
    "b.S",
    { files: ["*.c", "*.S"], golden: "{name}.s" },
  ],
  ["an input by its extension", { "b.c": "" }, "b.s", { files: "*.{c,s}", golden: "{name}.s" }],
  [
    "an input with a golden of its own",
    { "b.in": "", "b.in.out.out": "new" },
    "b.in.out",
    { files: "b.*", golden: "{file}.out" },
  ],
])("%s is not written over", async (_, files, source, stage) => {
  const { run, read } = staged({ ...files, [source]: "by hand" }, stage);
  expect([(await run(["-u"])).status, read(source)]).toEqual([1, "by hand"]);
});

test("a golden that links to another input is not written", async () => {
  const { run, read, path } = staged(
    { "a.in": "", "b.in": "by hand" },
    { files: "*.in", golden: "{name}.out" },
  );
  fs.symlinkSync("b.in", path("a.out"));
  expect([(await run(["-u"])).status, read("b.in")]).toEqual([1, "by hand"]);
});

test("an input that links to another may share its golden", async () => {
  const { run, path } = staged(
    { "a.in": "", "a.out": "old" },
    { files: "*.in", golden: "{name}.out" },
  );
  for (const ending of ["in", "out"]) fs.symlinkSync(`a.${ending}`, path(`b.${ending}`));
  expect([(await run(["-u"])).status, (await run()).status]).toEqual([0, 0]);
});

test.each([
  [{ files: "t/*.txt" }, "t/a.txt", "t/b.txt.s.txt"],
  [{ files: "t/*", golden: "{dir}/{name}.out" }, "t/a.in", "t/b.out"],
])("under %j a golden whose case is gone is never an input", async (stage, input, lost) => {
  const plain = staged({ [input]: "", [lost]: "" }, stage);
  const { status, summary, orphans } = await plain.json(["-u"]);
  expect([status, summary.files, orphans]).toEqual([1, 1, [lost]]);
  const pruning = staged({ [input]: "", [lost]: "" }, { ...stage, orphans: "t/*" });
  expect([
    (await pruning.run(["-u", "--prune"])).status,
    pruning.has(input),
    pruning.has(lost),
  ]).toEqual([0, true, false]);
});

test.each([[["--stage", "fast"]], [["--bail"]]])(
  "with %j, a stage that passes the golden keeps it",
  async (flags) => {
    const at = (run) => ({ files: "*.in", golden: "{file}.out", run });
    const { json, read } = inProcess(
      { "a.in": "right", "a.in.out": "right" },
      { stages: { fast: at(() => "wrong"), plain: at((input) => input) } },
    );
    const { status, failures } = await json(["-u", ...flags]);
    expect([status, read("a.in.out"), failures[0].message]).toEqual([
      1,
      "right",
      expect.stringContaining("the stages differ"),
    ]);
  },
);

const marking = (mark) => ({
  read: (text) =>
    Array.from(text.matchAll(new RegExp(`^(\\w+).*?${mark}<(.*?)>`, "dgm")), (match) => ({
      line: text.slice(0, match.index).split("\n").length,
      input: match[1],
      expected: match[2],
      span: match.indices[2],
    })),
});
const OUTPUTS = fc.constantFrom("x", "X", "x ", "y", "");
const NORMALIZERS = fc.constantFrom(
  undefined,
  (text) => text.toLowerCase(),
  (text) => text.trim(),
);

test.each([
  [
    "a shared golden",
    (old) => ({ "a.in": "", "a.out": old }),
    () => ({ files: "*.in", golden: "{name}.out" }),
    "a.out",
  ],
  [
    "one format",
    (old) => ({ "a.in": `a p<${old}>\nb p<>\n` }),
    () => ({ files: "*.in", format: marking("p") }),
    "a.in",
  ],
  [
    "two formats",
    (old) => ({ "a.in": `a p<${old}> q<y>\nb q<${old}>\n` }),
    (n) => ({ files: "*.in", format: marking("pq"[n]) }),
    "a.in",
  ],
])(
  "in %s, an update that exits with 0 leaves a green run and the bytes as they came",
  { tags: "law" },
  (_, filesOf, stageOf, golden) =>
    fc.assert(
      fc.asyncProperty(
        OUTPUTS,
        fc.tuple(OUTPUTS, OUTPUTS),
        fc.tuple(NORMALIZERS, NORMALIZERS),
        fc.boolean(),
        async (old, outputs, normalizers, isFiltered) => {
          const stages = outputs.map((output, n) => [
            `s${n}`,
            { ...stageOf(n), normalize: normalizers[n], run: () => output },
          ]);
          const { run, json, read } = inProcess(filesOf(old), {
            stages: Object.fromEntries(stages),
          });
          const flags = isFiltered ? ["--stage", "s1"] : [];
          const failing = async () => (await json()).failures.length;
          const before = await failing();
          const { status } = await run(["-u", ...flags]);
          expect(await failing()).toBeLessThanOrEqual(before);
          if (golden === "a.in" && read(golden).includes("q<")) expect(status).toBe(0);
          if (status !== 0) return;
          expect((await run(flags)).status).toBe(0);
          const texts = golden === "a.out" ? [read(golden)] : read(golden).match(/(?<=<).*?(?=>)/g);
          for (const text of texts) expect([...outputs, old, "y", ""]).toContain(text);
        },
      ),
      { numRuns: rounds(30) },
    ),
);
