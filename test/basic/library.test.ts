import { expect, test } from "vitest";
import { formatGeneral } from "../../src/basic/numbers.js";
import { Program, recreate, tokenize, translate, translateExpression } from "../../src/index.js";

test("columns count characters", () => {
  expect(tokenize('"🐢" x').tokens.map(({ column }) => column)).toEqual([0, 4, 5]);
  expect(translate('a = "🐢🐢"').error).toEqual({
    column: 4,
    length: 4,
    message: "expected numeric expression",
  });
  expect(translate("a = 🐢").error).toMatchObject({ column: 4, length: 1 });
});

test.each([
  [0.5, "0.5"],
  [1234565, "1.23456e+06"],
  [1234575, "1.23458e+06"],
  [0.00001234, "1.234e-05"],
  [999999.7, "1e+06"],
  [-1e100, "-1e+100"],
])("%d prints as %s", (value, text) => {
  expect(formatGeneral(value)).toBe(text);
});

test.each([
  ["(", ")"],
  ["ABS(", ")"],
  ["f(", ")"],
  ["- ", ""],
  ["a IMP a EQV a OR a XOR a AND a = a < a + a MOD a \\ a * a ^ m(", ")"],
])("%s may nest 1,000 deep, and no deeper", (open, close) => {
  const nested = (depth) => translateExpression(`${open.repeat(depth)}x${close.repeat(depth)}`);
  expect(translateExpression(recreate(nested(1000).rpn)).ok).toBe(true);
  expect(nested(1001).error.message).toBe("expression is nested more than 1,000 deep");
  expect(nested(100_000).ok).toBe(false);
});

test("length is no nesting", { tags: "huge" }, () => {
  const sum = `a = ${Array(200_000).fill("-(b)").join(" + ")}`;
  const input = `INPUT ${Array(200_000).fill("b").join(", ")}`;
  for (const text of [sum, input]) expect(recreate(translate(text).rpn) === text).toBe(true);
});

test("a program can be edited, and lists its errors", () => {
  const program = new Program();
  program.insert(0, "print total");
  expect(program.insert(0, "total=")).toMatchObject({ column: 6 });
  expect(program.errors()).toEqual([
    { line: 0, column: 6, length: 1, message: "expected numeric expression" },
  ]);
  program.replace(0, "TOTAL=m(1,2)");
  expect(program.source()).toEqual(["total = m(1, 2)", "PRINT total"]);
  program.remove(0);
  expect([program.length, program.errors()]).toEqual([1, []]);
  expect(() => program.remove(1)).toThrow(RangeError);
  expect(() => program.insert(0.5, "")).toThrow(RangeError);
});

test("a dictionary holds more than 65,536 entries, in a program of as many lines", {
  tags: "huge",
}, () => {
  const program = new Program();
  for (let n = 0; n < 70_000; n++) program.insert(0, `v${n}=0`);
  const source = program.source();
  expect([source[0], source[35_000], source.at(-1)]).toEqual([
    "v69999 = 0",
    "v34999 = 0",
    "v0 = 0",
  ]);
});
