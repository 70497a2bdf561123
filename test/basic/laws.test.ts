import fc from "fast-check";
import { expect, test } from "vitest";
import { basicStages } from "../../src/basic/stages.js";
import { Program, recreate, translate, translateExpression } from "../../src/index.js";
import { junk, line, number } from "../support/arbitraries.js";
import { rounds } from "../support/seed.js";

const meaning = (rpn) =>
  rpn
    .filter(({ code }) => code.role !== "parentheses")
    .map(({ code, text, count, option, colon }) => [code.name, text, count, option, colon].join());

test.each([
  ["statements", line, translate],
  ["expressions", number, translateExpression],
  ["damaged lines", junk, translate],
])("translating recreated %s gives the same RPN", { tags: "law" }, (_, source, translateLine) => {
  const numRuns = rounds(3000);
  let valid = 0;
  fc.assert(
    fc.property(source, (text) => {
      const first = translateLine(text);
      if (!first.ok) return;
      valid++;
      expect(meaning(translateLine(recreate(first.rpn)).rpn)).toEqual(meaning(first.rpn));
    }),
    { numRuns },
  );
  expect(valid).toBeGreaterThan(numRuns / 15);
});

test("decoding an encoded line gives its RPN", { tags: "law" }, () => {
  fc.assert(
    fc.property(line, (text) => {
      const program = new Program();
      program.insert(0, text);
      expect(program.rpn(0)).toEqual(translate(text).rpn ?? []);
    }),
  );
});

test("after any edits, a program is like one built afresh", { tags: "law" }, () => {
  const uses = (program) =>
    Object.values(program.encoder.dictionaries).map((dictionary) =>
      dictionary
        .entries()
        .map(({ text, uses }) => `${text} ${uses}`)
        .sort(),
    );
  const edit = fc.tuple(
    fc.constantFrom("insert", "insert", "replace", "remove"),
    fc.nat(),
    fc.oneof(line, line, fc.constantFrom("", "a=")),
  );
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 25 }), (edits) => {
      const [edited, fresh, texts] = [new Program(), new Program(), []];
      for (const [kind, position, text] of edits) {
        const places = texts.length + (kind === "insert" ? 1 : 0);
        if (places === 0) continue;
        edited[kind](position % places, text);
        texts.splice(
          position % places,
          kind === "insert" ? 0 : 1,
          ...(kind === "remove" ? [] : [text]),
        );
      }
      for (const text of texts) fresh.insert(fresh.length, text);
      expect([uses(edited), edited.source(), edited.errors()]).toEqual([
        uses(fresh),
        fresh.source(),
        fresh.errors(),
      ]);
    }),
    { numRuns: rounds(200) },
  );
});

test.each(Object.keys(basicStages))(
  "no input makes the %s stage throw",
  { tags: "law" },
  (name) => {
    fc.assert(
      fc.property(fc.array(junk, { maxLength: 6 }), (inputs) => {
        const session = basicStages[name].open?.() ?? basicStages[name];
        for (const output of [
          ...inputs.map((input) => session.run(input)),
          session.close?.() ?? "",
        ]) {
          expect(output.text ?? output).toBeTypeOf("string");
          expect(output.out?.() ?? "").toBeTypeOf("string");
        }
      }),
      { numRuns: rounds(1000) },
    );
  },
);
