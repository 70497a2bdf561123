// The `.dat` format: a case a line, with comments, `%%%` blocks and `%include`.

import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { FileError } from "../errors.js";
import { normalizeLineEndings } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { type Note, readText } from "../files/read.js";
import {
  exceeds,
  MAX_CASE_BYTES,
  MAX_FILE_BYTES,
  MAX_INCLUDE_DEPTH,
  overLimit,
} from "../limits.js";

/** A file's cases, in columns: a million of them as objects would cost more than running them. */
export interface Cases {
  readonly inputs: string[];
  /** The file that holds each case: the suite file, or one that it includes. */
  readonly files: string[];
  /** Each case's line. A block's is that of its opening `%%%`. */
  readonly lines: number[];
  /** The closing line of each block, by the case's index. */
  readonly blockEnds: Map<number, number>;
  /** Every file that is included, at any depth. */
  readonly includes: Set<string>;
}

interface Parsed extends Cases {
  bytes: number;
  /** How deep its includes go. */
  depth: number;
}

export const BLOCK_MARK = /^%%%[ \t]*$/;
const INCLUDE = /^%include(?:[ \t]+(.*))?$/;

export function readCases(path: string, keepBlankLines: boolean, note?: Note): Cases {
  const { text, size } = readText(path, note);
  return new CaseReader(keepBlankLines, note).parse(text, size, [path]);
}

/** The cases that the file at `path` would have with this text. */
export function parseCases(path: string, text: string, keepBlankLines: boolean): Cases {
  return new CaseReader(keepBlankLines).parse(text, text.length, [path]);
}

/** The lines that make this input one case. */
export function formatCase(input: string): string {
  const plain = /^[^#\n][^\n]*$/.test(input) && input.trim() !== "" && !INCLUDE.test(input);
  return plain ? `${input}\n` : `%%%\n${input}\n%%%\n`;
}

class CaseReader {
  /** Each included file is parsed once, so that includes which multiply meet the limit quickly. */
  private readonly parsed = new Map<string, Parsed>();

  constructor(
    private readonly keepBlankLines: boolean,
    private readonly note?: Note,
  ) {}

  /** `chain` leads from the suite file to the one that has this text. */
  parse(text: string, bytes: number, chain: readonly string[]): Parsed {
    const path = chain.at(-1) ?? "";
    const cases: Parsed = {
      inputs: [],
      files: [],
      lines: [],
      blockEnds: new Map(),
      includes: new Set(),
      bytes,
      depth: 0,
    };
    const add = (input: string, line: number): void => {
      if (exceeds(input, MAX_CASE_BYTES))
        throw errorAt(path, line, overLimit("the case", MAX_CASE_BYTES));
      cases.inputs.push(input);
      cases.files.push(path);
      cases.lines.push(line);
    };

    const rows = normalizeLineEndings(text).split("\n");
    if (rows.at(-1) === "") rows.pop();
    for (let line = 1; line <= rows.length; line++) {
      const row = rows[line - 1] ?? "";
      if (row[0] === "#") continue;
      if (row[0] === "%" && BLOCK_MARK.test(row)) {
        const end = closingLine(rows, line);
        if (!end) throw errorAt(path, line, "this %%% block is never closed");
        cases.blockEnds.set(cases.inputs.length, end);
        add(rows.slice(line, end - 1).join("\n"), line);
        line = end;
      } else if (row[0] === "%" && INCLUDE.test(row)) {
        this.include(cases, row, line, chain);
      } else if (row.trim() !== "") {
        add(row, line);
      } else if (this.keepBlankLines) {
        add("", line);
      }
    }
    return cases;
  }

  private include(into: Parsed, row: string, line: number, chain: readonly string[]): void {
    const from = chain.at(-1) ?? "";
    const name = INCLUDE.exec(row)?.[1]?.trim();
    if (!name) throw errorAt(from, line, "%include needs a path");
    const path = resolve(dirname(from), name);
    const included = this.parsed.get(path) ?? this.load(path, line, chain);
    this.parsed.set(path, included);

    into.bytes += included.bytes;
    into.depth = Math.max(into.depth, included.depth + 1);
    if (into.depth > MAX_INCLUDE_DEPTH) throw tooDeep(from, line);
    if (into.bytes > MAX_FILE_BYTES) {
      throw errorAt(from, line, overLimit("the file with its includes", MAX_FILE_BYTES));
    }
    append(into, included);
    into.includes.add(path);
  }

  private load(path: string, line: number, chain: readonly string[]): Parsed {
    const from = chain.at(-1) ?? "";
    const { text, size } = this.readIncluded(path, from, line);
    if (chain.some((link) => isSameFile(link, path))) {
      throw errorAt(from, line, `%include cycle: ${[...chain, path].map(displayPath).join(" → ")}`);
    }
    if (chain.length > MAX_INCLUDE_DEPTH) throw tooDeep(from, line);
    return this.parse(text, size, [...chain, path]);
  }

  private readIncluded(path: string, from: string, line: number): { text: string; size: number } {
    try {
      return readText(path, this.note);
    } catch (error) {
      throw error instanceof FileError ? errorAt(from, line, error.message) : error;
    }
  }
}

function closingLine(rows: readonly string[], opening: number): number | undefined {
  for (let line = opening + 1; line <= rows.length; line++) {
    if (BLOCK_MARK.test(rows[line - 1] ?? "")) return line;
  }
  return undefined;
}

function append(into: Cases, more: Cases): void {
  for (const [index, end] of more.blockEnds) into.blockEnds.set(into.inputs.length + index, end);
  for (const input of more.inputs) into.inputs.push(input);
  for (const file of more.files) into.files.push(file);
  for (const line of more.lines) into.lines.push(line);
  for (const path of more.includes) into.includes.add(path);
}

function isSameFile(a: string, b: string): boolean {
  return a === b || realpathSync(a) === realpathSync(b);
}

function tooDeep(path: string, line: number): FileError {
  return errorAt(path, line, `%include is nested deeper than the limit of ${MAX_INCLUDE_DEPTH}`);
}

function errorAt(path: string, line: number, message: string): FileError {
  return new FileError(`${displayPath(path)}:${line}: ${message}`);
}
