import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CODES } from "../../src/basic/codes.js";
import { VOCABULARY } from "../../src/basic/vocabulary.js";
import { tokenize, translate, translateExpression } from "../../src/index.js";
import { readCases } from "../../src/layouts/dat/dat-file.js";
import { ROOT } from "../support/project.js";

const spellings = (kind) =>
  VOCABULARY.filter((word) => word.kind === kind)
    .map((word) => word.spelling)
    .sort();
const sorted = (text) =>
  text
    .split(/ +/)
    .map((word) => word.replace("_", " "))
    .sort();

test("the table holds every word of the language", () => {
  expect(spellings("command")).toEqual(
    sorted(
      "DEF DIM DO DO_UNTIL DO_WHILE ELSE END END_IF FOR IF INPUT INPUT_PROMPT LET LOOP LOOP_UNTIL LOOP_WHILE NEXT PRINT REM STEP THEN TO UNTIL WHILE",
    ),
  );
  expect(spellings("operator")).toEqual(
    sorted("^ * / \\ MOD + - < <= > >= = <> NOT AND XOR OR EQV IMP"),
  );
  expect(spellings("punctuation")).toEqual(sorted("( ) , ; : '"));
  expect(spellings("function")).toEqual(
    sorted(
      "ABS( ASC( ATN( CDBL( CHR$( CINT( COS( EXP( FIX( FRAC( INSTR( INT( LEFT$( LEN( LOG( MID$( REPEAT$( RIGHT$( RND RND( SGN( SIN( SPACE$( SPC( SQR( STR$( TAB( TAN( VAL(",
    ),
  );
});

test("no spelling, name or instruction stands twice", () => {
  expect(new Set(VOCABULARY.map((word) => word.spelling)).size).toBe(VOCABULARY.length);
  expect(new Set(VOCABULARY.map((word) => word.name)).size).toBe(VOCABULARY.length);
  expect(new Set(CODES.map((code) => `${code.name} ${code.type}`)).size).toBe(CODES.length);
});

test.each(VOCABULARY)("$spelling scans as itself in either letter case", (word) => {
  for (const text of [word.spelling, word.spelling.toLowerCase()]) {
    expect(tokenize(text).tokens.map((token) => token.word)).toEqual([word, undefined]);
  }
});

test("the project's suites reach every instruction", () => {
  const reached = new Set();
  for (const [folder, translateLine] of Object.entries({
    expression: translateExpression,
    translator: translate,
    encoder: translate,
  })) {
    for (const name of readdirSync(join(ROOT, folder))) {
      const cases = readCases(join(ROOT, folder, name), {});
      for (const input of cases.slice(0, cases.length)) {
        for (const { code } of translateLine(input).rpn ?? []) reached.add(code);
      }
    }
  }
  expect(CODES.filter((code) => !reached.has(code)).map((code) => code.name)).toEqual([]);
});

test("the project's goldens show every fixed error message", () => {
  const readAll = (folder, pattern) =>
    readdirSync(join(ROOT, folder))
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(join(ROOT, folder, name), "utf8"))
      .join("");
  const goldens = readAll("expected", /\.txt$/);
  const messages = readAll("src/basic", /\.ts$/).match(
    /(?<=")(expected|no statement|line index|floating|unknown t)[^"]+(?=")/g,
  );
  expect(messages.length).toBeGreaterThan(25);
  expect(messages.filter((message) => !goldens.includes(`^-- ${message}\n`))).toEqual([]);
});
