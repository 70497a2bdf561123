// What must hold in every layout, whatever the stage prints and however the suite has been edited.

import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { headerFor } from "../../src/layouts/transcript.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const textOf = (...lines) =>
  fc.array(fc.constantFrom(...lines), { maxLength: 3 }).map((all) => all.join("\n"));
const PLAIN = textOf("x", "y", "y ", "é");
const LIKE_HEADERS = textOf(
  "x",
  "y",
  "\nInput: a",
  "\nInput: B",
  "\nInput: z",
  "  ...: a",
  "",
  "total 1",
);
const INPUTS = ["a", "b", "B", "c"];

/** A suite and a core, and the two as they are after some edits. Inputs repeat. */
const history = (outputs) => {
  const table = fc.record(Object.fromEntries(INPUTS.map((input) => [input, outputs])));
  const inputs = fc.array(fc.constantFrom(...INPUTS), { minLength: 1, maxLength: 4 });
  return fc
    .record({
      inputs,
      table,
      edited: fc.option(inputs, { freq: 2 }),
      changed: fc.dictionary(fc.constantFrom(...INPUTS), outputs, { maxKeys: 2 }),
      pick: fc.nat(),
    })
    .map(({ inputs, table, edited, changed, pick }) => ({
      before: { inputs, table },
      after: { inputs: edited ?? inputs, table: { ...table, ...changed } },
      index: pick % (edited ?? inputs).length,
    }));
};

const dat = (stageOf, outputs) => ({
  outputs,
  stageOf,
  writeCases: ({ write }, inputs) => write("s.dat", inputs.join("\n")),
  target: (index) => `s.dat:${index + 1}`,
  indexOf: ({ line }) => line - 1,
});

const counting = (core) => () => {
  let count = 0;
  return {
    run: (input) => `${core.table[input]}${input === "c" ? ++count : ""}`,
    close: () => `total ${count}`,
  };
};

const INLINE = /^(\w)\n----\n((?:.+\n)*)/gm;

const LAYOUTS = {
  "a transcript": dat((core) => ({ run: (input) => core.table[input], footer: "\n" }), PLAIN),
  "a transcript with output like headers": dat(
    (core) => ({ run: (input) => core.table[input] }),
    LIKE_HEADERS,
  ),
  "a transcript with echoes and quiet cases": dat(
    (core) => ({
      run: (input) => ({
        text: core.table[input],
        echo: input.toLowerCase(),
        quiet: core.table[input] === "y",
      }),
    }),
    PLAIN,
  ),
  "a session whose closing changes": dat((core) => ({ open: counting(core) }), LIKE_HEADERS),
  "a file command with headers of its own": {
    ...dat(() => ({ command: ["sh", "-c", "cat printed", "{file}"] }), PLAIN),
    writeCases({ write }, inputs, { table }) {
      write("s.dat", inputs.join("\n"));
      write(
        "printed",
        inputs
          .map((input) =>
            table[input] === "y" ? "" : `${headerFor(input.toLowerCase())}${table[input]}\n`,
          )
          .join(""),
      );
    },
    runs: 12,
  },
  "a file a case": {
    outputs: LIKE_HEADERS,
    stageOf: (core) => ({ files: "*.in", golden: "{name}.txt", run: (input) => core.table[input] }),
    writeCases({ write, path }, inputs) {
      // A deleted test's golden goes too, since an orphan would fail the run.
      for (let index = inputs.length; index < 4; index++)
        for (const name of [`${index}.in`, `${index}.txt`]) fs.rmSync(path(name), { force: true });
      for (const [index, input] of inputs.entries()) write(`${index}.in`, input);
    },
    target: (index) => `${index}.in`,
    indexOf: ({ file }) => Number.parseInt(file, 10),
    expectedTexts: ({ read, has }, count) =>
      Array.from({ length: count }, (_, n) => has(`${n}.txt`) && read(`${n}.txt`)),
  },
  inline: {
    outputs: PLAIN,
    stageOf: (core) => ({
      files: "s.txt",
      format: "datadriven",
      run: (_, { name }) => core.table[name],
    }),
    writeCases({ write, read, has }, inputs) {
      const old = has("s.txt") ? [...read("s.txt").matchAll(INLINE)] : [];
      write(
        "s.txt",
        inputs.map((input, index) => `${input}\n----\n${old[index]?.[2] ?? ""}`).join("\n"),
      );
    },
    target: (index, { read }) =>
      `s.txt:${
        read("s.txt")
          .slice(0, [...read("s.txt").matchAll(INLINE)][index].index)
          .split("\n").length
      }`,
    indexOf: ({ line }, { read }) =>
      read("s.txt")
        .split("\n")
        .slice(0, line)
        .filter((text) => text === "----").length,
    expectedTexts: ({ read }) => Array.from(read("s.txt").matchAll(INLINE), ([whole]) => whole),
  },
};

describe.each(Object.entries(LAYOUTS))("%s", { tags: "law" }, (_, layout) => {
  /** `law` is given a project whose goldens are from before the edits. */
  const holds = (law) => {
    const core = {};
    const project = inProcess({}, { stages: { s: layout.stageOf(core) } });
    const become = ({ inputs, table }) => {
      core.table = table;
      layout.writeCases(project, inputs, core);
    };
    const property = fc.asyncProperty(history(layout.outputs), async ({ before, after, index }) => {
      for (const name of fs.readdirSync(project.path(".")))
        if (name.endsWith(".txt")) fs.rmSync(project.path(name));
      become(before);
      expect((await project.run(["-u"])).status).toBe(0);
      become(after);
      await law(project, { index, before, after });
    });
    return fc.assert(property, { numRuns: rounds(layout.runs ?? 24) });
  };

  test("a full update converges", () =>
    holds(async ({ run }) => {
      expect([(await run(["-u"])).status, (await run()).status]).toEqual([0, 0]);
    }));

  test("a case that the full check fails also fails alone", () =>
    holds(async (project) => {
      const { failures } = await project.json();
      const blamed = failures.filter(
        ({ kind, closing, line }) => kind !== "removed" && !closing && line > 0,
      );
      for (const index of new Set(blamed.map((failure) => layout.indexOf(failure, project))))
        expect((await project.run([layout.target(index, project)])).status).toBe(1);
    }));

  test("a filtered update changes nothing that was not selected", () =>
    holds(async (project, { index, after }) => {
      if (layout.expectedTexts) {
        const others = () => layout.expectedTexts(project, after.inputs.length).toSpliced(index, 1);
        const before = others();
        expect((await project.run(["-u", layout.target(index, project)])).status).toBe(0);
        expect(others()).toEqual(before);
        return;
      }
      // A transcript may be refused. If it is written, every other case is judged as it was.
      // A case with no entry of its own counts as added, whichever old entry it is paired with.
      const others = async () => {
        const { failures, pairs = [] } = await project.json();
        const paired = new Set(pairs.map(({ to }) => to.line));
        return failures
          .filter(
            ({ kind, line, closing }) => kind !== "removed" && (closing || line !== index + 1),
          )
          .map(({ line, kind, expected, closing }) =>
            kind === "added" || (paired.has(line) && !closing)
              ? [line, "added"]
              : [line, kind, expected],
          );
      };
      const [golden, before] = [project.read("s.txt"), await others()];
      const { status } = await project.run(["-u", layout.target(index)]);
      if (status !== 0) expect(project.read("s.txt")).toBe(golden);
      expect(await others()).toEqual(before);
    }));
});
