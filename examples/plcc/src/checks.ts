// The third step: one function for each thing that can be wrong with a specification that parses.

import { Grammar } from "./grammar.js";
import { convertPattern, PatternError } from "./java-regex.js";
import {
  baseClassOf,
  LINE,
  type Place,
  type Report,
  type Specification,
  type SyntacticRule,
} from "./specification.js";

type Check = (specification: Specification, report: Report) => void;

const TOKEN_NAME = /^[A-Z][A-Z\d_]*$/;
const LOWER_CASE_NAME = /^[a-z]\w*$/;
const UPPER_CASE_NAME = /^[A-Z]\w*$/;

/** Reports each item whose name an earlier one has. */
function reportRepeats(
  items: readonly { name: string; place: Place }[],
  what: string,
  report: Report,
): void {
  const first = new Map<string, Place>();
  for (const { name, place } of items) {
    const earlier = first.get(name);
    if (!earlier) first.set(name, place);
    else
      report(
        place,
        `the ${what} ${name} is already used, ${earlier === place ? "in this rule" : `at ${earlier.file}:${earlier.line}`}`,
      );
  }
}

const tokenNames: Check = ({ lexicalRules }, report) => {
  for (const { name, place } of lexicalRules) {
    if (!TOKEN_NAME.test(name))
      report(place, `the token name ${name} must be upper case, digits and _, with a letter first`);
  }
};

const uniqueTokens: Check = ({ lexicalRules }, report) =>
  reportRepeats(lexicalRules, "token name", report);

const patterns: Check = ({ lexicalRules }, report) => {
  for (const { name, pattern, place } of lexicalRules) {
    if (pattern === "") report(place, `the pattern of ${name} is empty`);
    try {
      convertPattern(pattern);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      report(place, `the pattern of ${name} ${error.message}`);
    }
  }
};

const nonTerminalNames: Check = ({ syntacticRules }, report) => {
  for (const { name, place } of syntacticRules) {
    if (!LOWER_CASE_NAME.test(name))
      report(place, `the non-terminal <${name}> must be a name that starts in lower case`);
  }
};

const fieldNames: Check = ({ syntacticRules }, report) => {
  for (const { symbols, place } of syntacticRules) {
    for (const { field = "", hasOwnField } of symbols) {
      if (hasOwnField && !LOWER_CASE_NAME.test(field))
        report(place, `the field ${field} must be a name that starts in lower case`);
    }
  }
};

const classNames: Check = ({ syntacticRules }, report) => {
  for (const { className, place } of syntacticRules) {
    if (className && !UPPER_CASE_NAME.test(className))
      report(place, `the class ${className} must be a name that starts in upper case`);
  }
};

const locatorNames: Check = ({ semanticSections }, report) => {
  for (const { className, place } of semanticSections.flatMap(({ locators }) => locators)) {
    if (className !== "*" && !/^[A-Z]/.test(className))
      report(place, `the locator ${className} must start in upper case, or be *`);
  }
};

const definedNonTerminals: Check = ({ syntacticRules }, report) => {
  const defined = new Set(syntacticRules.map(({ name }) => name));
  for (const { symbols, place } of syntacticRules) {
    for (const { name, isTerminal } of symbols) {
      if (!isTerminal && !defined.has(name))
        report(place, `the non-terminal <${name}> has no rule`);
    }
  }
};

const definedTerminals: Check = ({ lexicalRules, syntacticRules }, report) => {
  const tokens = new Set([
    LINE,
    ...lexicalRules.filter(({ kind }) => kind === "token").map(({ name }) => name),
  ]);
  for (const { symbols, separator = "", place } of syntacticRules) {
    const terminals = symbols.filter(({ isTerminal }) => isTerminal).map(({ name }) => name);
    for (const name of TOKEN_NAME.test(separator) ? [...terminals, separator] : terminals) {
      if (!tokens.has(name)) report(place, `the terminal ${name} is not a token`);
    }
  }
};

/** A non-terminal whose rules name their classes has its own class too, as their base. */
const uniqueClasses: Check = ({ syntacticRules }, report) => {
  const bases = syntacticRules.filter(
    (rule) =>
      rule.className === undefined ||
      rule === syntacticRules.find(({ name }) => name === rule.name),
  );
  const classes = syntacticRules.flatMap((rule) => [
    ...(bases.includes(rule) ? [{ name: baseClassOf(rule.name), place: rule.place }] : []),
    ...(rule.className ? [{ name: rule.className, place: rule.place }] : []),
  ]);
  reportRepeats(classes, "class name", report);
};

const uniqueFields: Check = ({ syntacticRules }, report) => {
  for (const { symbols, place } of syntacticRules) {
    reportRepeats(
      symbols.flatMap(({ field }) => (field ? [{ name: field, place }] : [])),
      "field name",
      report,
    );
  }
};

const separators: Check = ({ syntacticRules }, report) => {
  for (const { separator, repeats, place } of syntacticRules) {
    if (separator === undefined) continue;
    if (!repeats) report(place, "only a **= rule can have a separator");
    else if (!TOKEN_NAME.test(separator))
      report(place, `the separator ${separator} must be a terminal`);
  }
};

const classlessLists: Check = ({ syntacticRules }, report) => {
  for (const { heading, repeats, className, place } of syntacticRules) {
    if (repeats && className) report(place, `${heading} is a **= rule, so it cannot name a class`);
  }
};

const plainStart: Check = ({ syntacticRules: [first] }, report) => {
  if (first?.repeats)
    report(first.place, "the first rule is the start, so it cannot be a **= rule");
};

/** PLCC generates a class of that name itself. */
const noClassNamedToken: Check = ({ syntacticRules }, report) => {
  for (const { name, className, place } of syntacticRules) {
    if ([className, baseClassOf(name)].includes("Token"))
      report(place, "no class can be named Token");
  }
};

const uniqueTools: Check = ({ semanticSections }, report) =>
  reportRepeats(
    semanticSections.map(({ tool, place }) => ({ name: tool, place })),
    "tool name",
    report,
  );

const noLeftRecursion: Check = ({ syntacticRules }, report) => {
  for (const { heading, place } of new Grammar(syntacticRules).leftRecursiveRules()) {
    report(place, `not LL(1): ${heading} is left-recursive`);
  }
};

const noConflicts: Check = ({ syntacticRules }, report) => {
  const describe = ({ heading, place }: SyntacticRule): string => `${heading} (line ${place.line})`;
  for (const {
    rules: [first, second],
    token,
  } of new Grammar(syntacticRules).conflicts()) {
    const choice =
      first === second
        ? `${describe(first)} can either go on or end`
        : `both ${describe(first)} and ${describe(second)} apply`;
    report(second.place, `not LL(1): on ${token}, ${choice}`);
  }
};

export const FORM_CHECKS: readonly Check[] = [
  tokenNames,
  uniqueTokens,
  patterns,
  nonTerminalNames,
  fieldNames,
  classNames,
  locatorNames,
  definedNonTerminals,
  definedTerminals,
  uniqueClasses,
  uniqueFields,
  separators,
  classlessLists,
  plainStart,
  noClassNamedToken,
  uniqueTools,
];

/** These mean something only once every symbol is known to be defined. */
export const GRAMMAR_CHECKS: readonly Check[] = [noLeftRecursion, noConflicts];
