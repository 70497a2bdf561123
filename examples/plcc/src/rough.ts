// The first step: includes are read, code blocks are set apart, and the lines are split into sections.

import { readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Line, Report } from "./specification.js";

const MAX_INCLUDE_DEPTH = 4;
const INCLUDE = /^(?:%include|#include|include)\s+([^\s'"]+)\s*(?:#.*)?$/;
const BLOCK_MARK = /^(%%[%{}])\s*(?:#.*)?$/;
/** The second is the older form. */
const BLOCK_ENDS: Readonly<Record<string, string>> = { "%%%": "%%%", "%%{": "%%}" };
const DIVIDER = /^%(?:\s|#|$)/;

/** A block of code stands as its opening line. What is in it does not matter here. */
export interface RoughLine extends Line {
  readonly isBlock: boolean;
}

export interface RoughSection {
  /** The first section has none. */
  readonly divider: Line | undefined;
  readonly lines: RoughLine[];
}

export function splitSections(text: string, file: string, report: Report): RoughSection[] {
  let section: RoughSection = { divider: undefined, lines: [] };
  const sections = [section];
  for (const line of roughLines(text, file, 0, report)) {
    if (DIVIDER.test(line.text)) {
      section = { divider: line, lines: [] };
      sections.push(section);
    } else {
      section.lines.push(line);
    }
  }
  return sections;
}

export function withoutComment(text: string): string {
  return text.replace(/#.*/s, "").trim();
}

/** Without blank lines and comment lines. */
function* roughLines(
  content: string,
  file: string,
  depth: number,
  report: Report,
): Iterable<RoughLine> {
  let open: { readonly line: RoughLine; readonly mark: string } | undefined;
  for (const [index, raw] of content.split(/\r\n|\r|\n/).entries()) {
    const text = raw.trim();
    const mark = BLOCK_MARK.exec(text)?.[1] ?? "";
    const line = { place: { file, line: index + 1 }, text, isBlock: mark in BLOCK_ENDS };
    const included = INCLUDE.exec(text)?.[1];
    if (open) {
      if (mark === BLOCK_ENDS[open.mark]) open = undefined;
    } else if (included) {
      yield* include(included, line, depth + 1, report);
    } else if (withoutComment(text) !== "") {
      if (line.isBlock) open = { line, mark };
      yield line;
    }
  }
  if (open) report(open.line.place, `this ${open.mark} block is never closed`);
}

function include(
  name: string,
  { place }: Line,
  depth: number,
  report: Report,
): Iterable<RoughLine> {
  if (depth > MAX_INCLUDE_DEPTH) {
    report(place, `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`);
    return [];
  }
  const file = isAbsolute(name) ? name : join(dirname(place.file), name);
  try {
    return roughLines(readFileSync(file, "utf8"), file, depth, report);
  } catch (error) {
    report(place, `cannot read ${name} (${(error as NodeJS.ErrnoException).code})`);
    return [];
  }
}
