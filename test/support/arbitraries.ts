// Random BASIC that is mostly valid.

import fc from "fast-check";
import { VOCABULARY } from "../../src/basic/vocabulary.js";

const pick = fc.constantFrom;
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));
const list = (item, separator) =>
  fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(separator));

const operators = VOCABULARY.filter((word) => word.kind === "operator" && !word.unary).map(
  (word) => ` ${word.spelling} `,
);
const variable = pick("a", "b", "i%", "j%", "d#");
const stringVariable = pick("s$", "t$");

export const { number, string } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 6, depthSize: "medium", depthIdentifier: "basic" },
    fc.oneof(variable, pick("1", "-2", "2.0", ".5", "3e10", "RND", "FNx")),
    { weight: 4, arbitrary: join(tie("number"), pick(...operators), tie("number")) },
    { weight: 3, arbitrary: join("(", tie("number"), ")") },
    { weight: 2, arbitrary: join(pick("-", "- ", "NOT "), tie("number")) },
    join(pick("ABS(", "SQR(", "CDBL(", "m(", "f%(", "FNy("), tie("number"), ")"),
    join("f(", tie("string"), ",", tie("number"), ")"),
    join("(", tie("string"), pick("<", "="), tie("string"), ")"),
  ),
  string: fc.oneof(
    { maxDepth: 6, depthSize: "small", depthIdentifier: "basic" },
    fc.oneof(stringVariable, pick('""', '"a""b"', '"A"')),
    join(tie("string"), "+", tie("string")),
    join("(", tie("string"), ")"),
    join("MID$(", tie("string"), ",", tie("number"), pick("", ",1"), ")"),
  ),
}));

const stringTarget = fc.oneof(
  stringVariable,
  join(pick("LEFT$(", "MID$("), stringVariable, ",", number, ")"),
);
const statement = fc.oneof(
  join(pick("", "LET "), variable, "=", number),
  join(list(fc.oneof(pick("a", "FNx"), join("f(", number, ")")), ","), "=", number),
  join(pick("", "let "), list(stringTarget, ","), "=", string),
  join(
    "PRINT ",
    pick("", ","),
    list(fc.oneof(number, string, join("TAB(", number, ")")), ";"),
    pick("", ";", ",", ",,a"),
  ),
  join(
    "INPUT ",
    fc.oneof(pick(""), join("PROMPT ", string, pick(";", ","))),
    list(fc.oneof(variable, join("m$(", number, ")")), ","),
    pick("", ";"),
  ),
);

export const line = join(list(statement, ":"), pick("", "", "'note", ":remark", ":'x", ":REM X"));

const fragment = fc.oneof(
  pick(
    ...VOCABULARY.map((word) => word.spelling),
    "a",
    "s$",
    "f(",
    "FNx(",
    "1",
    "1e",
    ".",
    '"',
    " ",
  ),
  fc.string({ unit: "binary", maxLength: 2 }),
);

/** Mostly not BASIC at all, but made of its pieces. */
export const junk = fc.oneof(
  fc.array(fragment).map((parts) => parts.join("")),
  fc
    .tuple(line, fc.nat(60), fragment)
    .map(([text, at, extra]) => text.slice(0, at) + extra + text.slice(at + 1)),
);
