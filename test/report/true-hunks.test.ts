// Whatever a report leaves out, each hunk that it shows is true of the two texts.

import fc from "fast-check";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const LINES = [
  "open {",
  "}",
  "",
  "done",
  "done",
  "load x",
  "id: 1",
  "id: 2",
  "f(a, b)",
  "  step",
  "let y = 3;",
];
const line = fc.constantFrom(...LINES);
const SWEEPS = [
  (each) => [each.replace("load", "ld")],
  (each) => [each.replace(/\d+/, (n) => Number(n) + 1)],
  (each) => (each === "done" ? [each, "nop"] : [each]),
  (each) => (each === "  step" ? [] : [each]),
  (each) => (each.startsWith("f(") ? ["try {", `  ${each}`, "}"] : [each]),
];
const slip = fc.tuple(
  fc.nat(40),
  fc.nat(2),
  fc.array(fc.oneof(line, fc.constant("BUG")), { maxLength: 2 }),
);
const file = fc.tuple(
  fc.array(line, { minLength: 5, maxLength: 40, size: "max" }),
  fc.array(slip, { maxLength: 2 }),
);

/** The parts of a report, each with the file that it names, the kinds that it is an example of, and its hunks. */
function partsOf(report) {
  return report.split("\n\n").flatMap((part) => {
    const name = /^ {2}(\d):\d+$/m.exec(part)?.[1];
    const hunks = part.split(/^(?= {4}@@)/m).map((text) => ({
      starts: /^ {4}@@ -(\d+) \+(\d+)/.exec(text)?.slice(1).map(Number) ?? [1, 1],
      lines: Array.from(text.matchAll(/^ {4}([-+│]) (.*)/gm), ([, sign, shown]) => [
        sign,
        shown.replace("⏎", "").replaceAll("·", " "),
      ]),
    }));
    const titles = Array.from(part.matchAll(/^\w{7} {2}.*cases?: (.*)/gm), ([, title]) => title);
    return name ? { name, titles, hunks: hunks.filter(({ lines }) => lines.length > 0) } : [];
  });
}

const side = (lines, signs) =>
  lines.filter(([sign]) => signs.includes(sign)).map(([, text]) => text);
const asText = (lines) => `\n${lines.join("\n")}\n`;

test("a hunk has two different sides, which are lines of the files, and an example holds its edit", {
  tags: "law",
}, async () => {
  const { run, write } = inProcess({});
  const law = fc.asyncProperty(
    fc.subarray(SWEEPS),
    fc.array(file, { minLength: 4, maxLength: 4 }),
    async (sweeps, files) => {
      const texts = files.map(([old, slips], name) => {
        const fresh = sweeps.reduce((lines, sweep) => lines.flatMap(sweep), [...old]);
        for (const [at, count, lines] of slips) fresh.splice(at, count, ...lines);
        write(`old/${name}`, old.map((each) => `${each}\n`).join(""));
        write(`new/${name}`, fresh.map((each) => `${each}\n`).join(""));
        return { old, fresh };
      });
      const parts = partsOf((await run(["--diff", "old", "new"])).stdout);
      for (const { name, titles, hunks } of parts) {
        const { old, fresh } = texts[name];
        for (const { starts, lines } of hunks) {
          const now = side(lines, "+│");
          expect(side(lines, "-│")).not.toEqual(now);
          expect(fresh.slice(starts[1] - 1).slice(0, now.length)).toEqual(now);
          expect(starts[0]).toBeLessThanOrEqual(old.length);
          const first = lines.findIndex(([sign]) => sign !== "│");
          if (lines[first][0] === "-" && starts[0] > 1)
            expect(old[starts[0] - 1 + first]).toBe(lines[first][1]);
          const runs = lines
            .map(([sign, text]) => (sign === "-" ? `${text}\n` : "\0"))
            .join("")
            .split("\0");
          for (const removed of runs.filter(Boolean)) expect(asText(old)).toContain(`\n${removed}`);
        }
        const shown = hunks.flatMap(({ lines }) => lines);
        for (const [, verb, word] of titles.map(
          (title) => /^(added|removed) (\w+)$/.exec(title) ?? [],
        ))
          if (verb) expect(side(shown, verb === "added" ? "+" : "-").join()).toContain(word);
      }
      const added = parts.flatMap(({ hunks }) => hunks.flatMap(({ lines }) => side(lines, "+")));
      expect(added.includes("BUG")).toBe(texts.some(({ fresh }) => fresh.includes("BUG")));
    },
  );
  await fc.assert(law, { numRuns: rounds(500) });
});
