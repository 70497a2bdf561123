import fc from "fast-check";
import { expect, test } from "vitest";
import { align } from "../../src/changes/align.js";
import { Alignment } from "../../src/layouts/dat/alignment.js";
import { parseCases } from "../../src/layouts/dat/dat-file.js";
import { headerFor } from "../../src/layouts/transcript.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

test.each([
  ["a\nb\n", true],
  ["a\nb", true],
  ["a\nb\n\n", false],
  ["a\nb \n", false],
  ["\na\nb\n", false],
  ["a\n", false],
  ["", false],
])("the golden %j matches: %s", async (golden, matches) => {
  const { run } = inProcess(
    { case: "", "case.f.txt": golden },
    { stages: { f: { files: "case", run: () => "a\nb\n" } } },
  );
  expect((await run()).status).toBe(matches ? 0 : 1);
});

test("alignment finds a longest common subsequence", { tags: "law" }, () => {
  const keys = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 7 });
  const longest = ([x, ...xs], [y, ...ys]) => {
    if (!x || !y) return 0;
    return x === y
      ? 1 + longest(xs, ys)
      : Math.max(longest([x, ...xs], ys), longest(xs, [y, ...ys]));
  };
  fc.assert(
    fc.property(keys, keys, (left, right) => {
      const matches = align(left, right);
      const pairs = matches.filter((match) => !match.includes(undefined));
      expect(matches.flatMap(([index]) => index ?? [])).toEqual([...left.keys()]);
      expect(matches.flatMap(([, index]) => index ?? [])).toEqual([...right.keys()]);
      expect(pairs.every(([a, b]) => left[a] === right[b])).toBe(true);
      expect(pairs.length).toBe(longest(left, right));
    }),
  );
});

test("alignment copes with a great many duplicates", () => {
  const keys = Array.from({ length: 50_000 }, (_, n) => String(n % 3));
  const unmatched = align(["x", ...keys, "y"], keys).filter((match) => match.includes(undefined));
  expect(unmatched).toEqual([
    [0, undefined],
    [50_001, undefined],
  ]);
});

test("for any golden, there is a failure just if it differs, and accepting all gives the transcript", {
  tags: "law",
}, () => {
  const lines = fc
    .array(fc.constantFrom("", "", "x", "y ", "Input: a", "Input: b", "  ...: a", "End"), {
      maxLength: 8,
    })
    .map((all) => all.map((line) => `${line}\n`).join(""));
  const cases = fc.array(fc.tuple(fc.constantFrom("a", "b"), fc.option(lines)), { maxLength: 4 });
  const stage = { root: "/home/ann/project" };
  const entriesOf = (all) =>
    all.map(([input, output]) => (output === null ? "" : headerFor(input) + output));
  fc.assert(
    fc.property(
      cases,
      lines,
      fc.oneof(fc.constant(undefined), cases),
      lines,
      (now, closing, earlier, tail) => {
        const [inputs, entries] = [now.map(([input]) => input), entriesOf(now)];
        const actual = entries.join("") + closing;
        const golden = earlier ? entriesOf(earlier).join("") + tail : actual;
        const run = {
          stage,
          cases: parseCases("/a.dat", inputs.join("\n"), stage),
          outputs: {
            opening: "",
            closing,
            entryAt: (index) => entries[index],
            recordOf: () => ({ ending: "finished" }),
          },
          marks: new Map(),
        };
        const slots = [...new Alignment(golden, run).slots()];
        expect(slots.map(({ start, end }) => golden.slice(start, end)).join("")).toBe(golden);
        expect(slots.map(({ entry }) => entry).join("")).toBe(actual);
        // Output that imitates a header may be blamed on the wrong case, but only where the whole differs.
        if (golden !== actual)
          expect(slots.some((slot) => slot.removed || slot.expected !== slot.actual)).toBe(true);
      },
    ),
    { numRuns: rounds(3000) },
  );
});
