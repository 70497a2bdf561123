import { expect, test } from "vitest";
import { convertPattern } from "../../examples/plcc/src/java-regex.js";
import { parseCase, scanCase } from "../../examples/plcc/src/listings.js";
import { loadSpecification, requireLanguage } from "../../examples/plcc/src/load.js";
import { project } from "../support/project.js";

test.each([
  [String.raw`\-\"\'\_\#`, `-"'_#`, `-"'_#`],
  ["a]}", "a]}", "a]}"],
  ["[]a]+", "]a]b", "]a]"],
  ["[a-]+[(|/]", "a-(", "a-("],
  [String.raw`[\w-.]+`, "a-.+", "a-."],
  ["[a-z&&[^aeiou]]+", "xyza", "xyz"],
  ["[a[0-9]]+", "a1b", "a1"],
  [String.raw`\p{Alpha}+`, "abé", "ab"],
  [String.raw`\p{L}\pL\p{IsGreek}\P{Digit}`, "éaλx", "éaλx"],
  [String.raw`\s+`, " \u00a0", " "],
  [String.raw`\h\v\R`, "\u00a0\f\n", "\u00a0\f\n"],
  [String.raw`\Q(*.\E+`, "(*..", "(*.."],
  [String.raw`\x41\x{1F422}\u00e9\0101\e\cA\\`, "A🐢éA\x1b\x01\\", "A🐢éA\x1b\x01\\"],
  ["a*+a", "aaa", undefined],
  ["(?>a|ab)c", "abc", undefined],
  [String.raw`a++(["'])x\1`, `a"x"`, `a"x"`],
  ["a(?i)b[c-d](?-i)e", "aBCe", "aBCe"],
  ["(?i:a)b", "AB", undefined],
  [String.raw`\Aend$`, "end\n", "end"],
  [String.raw`if\b`, "ifé", undefined],
  [".*", "a\n", "a\n"],
  ["(?-s).*", "a\n", "a"],
])("the Java pattern %s on %j", (pattern, text, match) => {
  expect(convertPattern(pattern).exec(text)?.[0]).toBe(match);
});

test.each([
  [String.raw`\G`, String.raw`the escape \G`],
  [String.raw`\p{InGreek}`, String.raw`the class \p{InGreek}`],
  ["(?m)a", "the flag (?m)"],
  ["[a", "never closed"],
  ["a{", "nothing to repeat"],
  ["[z-a]", "not a valid regular expression"],
])("the pattern %s is refused", (pattern, message) => {
  expect(() => convertPattern(pattern)).toThrow(message);
});

function diagnose(text, files) {
  const { diagnostics } = loadSpecification(text, project(files).path("main"));
  return diagnostics.map(
    ({ place, message }) => `${place.file.split(/[\\/]/).at(-1)}:${place.line}: ${message}`,
  );
}

test("includes are read in place in all three spellings, but not inside a block", () => {
  const files = { "sub/a": "#include b", "sub/b": "include c", "sub/c": "\nbad 'x'" };
  expect(diagnose("%include sub/a\n%\n%\n*:import\n%%%\n#include gone\n%%%", files)).toEqual([
    expect.stringMatching(/^c:2: the token name bad/),
  ]);
});

test.each([
  ["%include gone", "main:1: cannot read gone (ENOENT)"],
  ["%include loop", "loop:1: includes are nested more than 4 deep"],
  ["%\n%\nA\n%%%", "main:4: this %%% block is never closed"],
  ["%\n%\nA\n%%{\n%%%", "main:4: this %%{ block is never closed"],
  ["%\n%\n%%%\n%%%", "main:3: this %%% block has no locator before it"],
  ["%\n%\nA", "main:3: the locator A has no %%% block after it"],
])("%j is a mistake", (text, message) => {
  expect(diagnose(text, { loop: "%include loop" })).toEqual([message]);
});

test("the parser neither overflows on deep input, nor loops on an empty program", () => {
  const language = requireLanguage(
    project({ spec: "skip S '\\s'\nA 'a'\nB 'b'\n%\n<s>:More ::= A <s> B\n<s>:Done ::=" }).path(
      "spec",
    ),
  );
  expect(
    parseCase(language, "a".repeat(3000) + "b".repeat(3000)).endsWith('1: | B "b"\nOK\n'),
  ).toBe(true);
  expect(parseCase(language, "b")).toContain("no program can begin with B");
});

test("the scanner goes by UTF-16 units, as Java does", () => {
  const language = requireLanguage(project({ spec: "skip REST '\\n'\nA 'a'" }).path("spec"));
  expect(scanCase(language, "🐢a")).toBe(
    "   1: !ERROR(\\ud83d)\n   1: !ERROR(\\udc22)\n   1: A 'a'\n",
  );
});
