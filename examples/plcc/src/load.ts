import { readFileSync } from "node:fs";
import { FORM_CHECKS, GRAMMAR_CHECKS } from "./checks.js";
import { Grammar } from "./grammar.js";
import { splitSections } from "./rough.js";
import { Scanner } from "./scanner.js";
import { parseSections } from "./sections.js";
import type { Diagnostic, Report, Specification } from "./specification.js";

export interface Loaded {
  readonly specification: Specification;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Language {
  readonly scanner: Scanner;
  readonly grammar: Grammar;
}

export function loadSpecification(text: string, file: string): Loaded {
  const diagnostics: Diagnostic[] = [];
  const report: Report = (place, message) => void diagnostics.push({ place, message });
  const specification = parseSections(splitSections(text, file, report), report);
  for (const check of FORM_CHECKS) check(specification, report);
  if (diagnostics.length === 0) for (const check of GRAMMAR_CHECKS) check(specification, report);
  diagnostics.sort(
    (a, b) => a.place.file.localeCompare(b.place.file, "en") || a.place.line - b.place.line,
  );
  return { specification, diagnostics };
}

export function formatDiagnostics(diagnostics: readonly Diagnostic[]): string {
  return diagnostics
    .map(({ place, message }) => `${place.file}:${place.line}: ${message}\n`)
    .join("");
}

/** Throws if the specification has a mistake: no case could mean anything then. */
export function requireLanguage(file: string): Language {
  const { specification, diagnostics } = loadSpecification(readFileSync(file, "utf8"), file);
  if (diagnostics.length > 0)
    throw new Error(`the specification has mistakes:\n${formatDiagnostics(diagnostics)}`);
  return {
    scanner: new Scanner(specification.lexicalRules),
    grammar: new Grammar(specification.syntacticRules),
  };
}
