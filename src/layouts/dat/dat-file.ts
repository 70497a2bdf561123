// The `.dat` format: a case a line, with comments, `%%%` blocks and `%include`.

import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { FileError } from "../../files/errors.js";
import {
  exceeds,
  MAX_CASE_BYTES,
  MAX_FILE_BYTES,
  MAX_INCLUDE_DEPTH,
  overLimit,
} from "../../files/limits.js";
import { countNewlines, normalizeLineEndings, withFinalNewline } from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import { type Note, readText } from "../../files/read.js";
import { Cases } from "./cases.js";

export const BLOCK_MARK = /^%%%[ \t]*$/;
const NEXT_BLOCK_MARK = /\n%%%[ \t]*\n/g;
const INCLUDE = /^%include(?:[ \t]+(.*))?$/;

/** Space, `#` and `%` have this code or a lower one. */
const PERCENT = 0x25;

interface Parsed {
  readonly cases: Cases;
  /** With its includes. */
  bytes: number;
  /** How deep its includes go. */
  depth: number;
}

/** The files that lead from the suite file to the one that is being read, which is the first. */
type Chain = readonly [string, ...string[]];

export function readCases(path: string, keepBlankLines: boolean, note?: Note): Cases {
  const { text, size } = readText(path, note);
  return new Reader(keepBlankLines, note).parse(text, size, [path]).cases;
}

/** The cases that the file at `path` would have with this text. */
export function parseCases(path: string, text: string, keepBlankLines: boolean): Cases {
  return new Reader(keepBlankLines).parse(text, text.length, [path]).cases;
}

/** The lines that make this input one case. */
export function formatCase(input: string): string {
  const plain = /^[^#\n][^\n]*$/.test(input) && input.trim() !== "" && !INCLUDE.test(input);
  return plain ? `${input}\n` : `%%%\n${input}\n%%%\n`;
}

class Reader {
  /** Each included file is parsed once, so that includes which multiply meet the limit quickly. */
  private readonly included = new Map<string, Parsed>();

  constructor(
    private readonly keepBlankLines: boolean,
    private readonly note?: Note,
  ) {}

  parse(content: string, bytes: number, chain: Chain): Parsed {
    const [path] = chain;
    const text = withFinalNewline(normalizeLineEndings(content));
    const parsed: Parsed = {
      cases: new Cases({ path, name: displayPath(path), text }),
      bytes,
      depth: 0,
    };
    const add = (start: number, end: number, line: number, lastLine: number): void => {
      if (exceeds(text.slice(start, end), MAX_CASE_BYTES)) {
        throw errorAt(path, line, overLimit("the case", MAX_CASE_BYTES));
      }
      parsed.cases.add(start, end, line, lastLine);
    };

    for (let start = 0, line = 1; start < text.length; line++) {
      let end = text.indexOf("\n", start);
      if (isPlainCase(text.charCodeAt(start), end - start)) {
        parsed.cases.add(start, end, line, line);
        start = end + 1;
        continue;
      }
      const row = text.slice(start, end);
      if (row[0] === "%" && BLOCK_MARK.test(row)) {
        NEXT_BLOCK_MARK.lastIndex = end;
        const close = NEXT_BLOCK_MARK.exec(text);
        if (!close) throw errorAt(path, line, "this %%% block is never closed");
        const lastLine = line + countNewlines(text.slice(end, close.index)) + 1;
        add(Math.min(end + 1, close.index), close.index, line, lastLine);
        [line, end] = [lastLine, NEXT_BLOCK_MARK.lastIndex - 1];
      } else if (row[0] === "%" && INCLUDE.test(row)) {
        this.include(parsed, row, line, chain);
      } else if (row.trimStart() === "") {
        if (this.keepBlankLines) add(start, start, line, line);
      } else if (row[0] !== "#") {
        add(start, end, line, line);
      }
      start = end + 1;
    }
    return parsed;
  }

  private include(into: Parsed, row: string, line: number, chain: Chain): void {
    const [from] = chain;
    const name = INCLUDE.exec(row)?.[1]?.trim();
    if (!name) throw errorAt(from, line, "%include needs a path");
    const path = resolve(dirname(from), name);
    const included = this.included.get(path) ?? this.load(path, line, chain);
    this.included.set(path, included);

    into.bytes += included.bytes;
    into.depth = Math.max(into.depth, included.depth + 1);
    if (into.depth > MAX_INCLUDE_DEPTH) throw tooDeep(from, line);
    if (into.bytes > MAX_FILE_BYTES) {
      throw errorAt(from, line, overLimit("the file with its includes", MAX_FILE_BYTES));
    }
    into.cases.include(included.cases);
  }

  private load(path: string, line: number, chain: Chain): Parsed {
    const [from] = chain;
    const { text, size } = this.readIncluded(path, from, line);
    if (chain.some((link) => isSameFile(link, path))) {
      throw errorAt(
        from,
        line,
        `%include cycle: ${[path, ...chain].reverse().map(displayPath).join(" → ")}`,
      );
    }
    if (chain.length > MAX_INCLUDE_DEPTH) throw tooDeep(from, line);
    return this.parse(text, size, [path, ...chain]);
  }

  private readIncluded(path: string, from: string, line: number): { text: string; size: number } {
    try {
      return readText(path, this.note);
    } catch (error) {
      throw error instanceof FileError ? errorAt(from, line, error.message) : error;
    }
  }
}

/** True of most lines, and known without making a string of them. */
function isPlainCase(firstChar: number, length: number): boolean {
  return firstChar > PERCENT && firstChar < 0x7f && length < MAX_CASE_BYTES / 3;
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
