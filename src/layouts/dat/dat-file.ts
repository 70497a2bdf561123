// Parses a `.dat` file: one case on each line, plus `#` comments, `%%%` blocks and `%include`.

import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { PLAIN_UTF8, type TextFile } from "../../files/encoding.js";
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
import { decodeFile, type Note, readBytes } from "../../files/read.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import { blamingConflict, conflictsIn, describeConflict } from "../conflicts.js";
import { type Directive, directiveIn, markFrom } from "../marks.js";
import { DatCases } from "./cases.js";
import { BLOCK_FENCE, INCLUDE } from "./syntax.js";
import { WANT_WORDS, wantedFrom } from "./wants.js";

const NEXT_BLOCK_FENCE = /\n%%%[ \t]*\n/g;
const DIRECTIVE_COMMENT = /^#+[ \t]*regtest:/i;
const RESOLVE =
  "resolve it. If the marker lines are meant as inputs, add their entries to the golden by hand";

interface Parsed {
  readonly cases: DatCases;
  /** The size of the file plus everything that it includes. */
  bytes: number;
  /** How deeply its includes are nested, or 0 if it has none. */
  depth: number;
}

/** The stack of `%include`s: the file being read comes first, and the `.dat` itself comes last. */
type Chain = readonly [string, ...string[]];

export function readCases(path: string, stage: StageInfo, note?: Note): DatCases {
  const { file, size } = readDat(path, note);
  return new Reader(stage, note).parse(file, size, [path]).cases;
}

/** Parses `text` as if it were the contents of the `.dat` at `path`. */
export function parseCases(path: string, text: string, stage: StageInfo): DatCases {
  return new Reader(stage).parse({ ...PLAIN_UTF8, text }, text.length, [path]).cases;
}

function readDat(path: string, note: Note | undefined): { file: TextFile; size: number } {
  const bytes = readBytes(path);
  return { file: decodeFile(path, bytes, note), size: bytes.length };
}

class Reader {
  /**
   * The included files parsed so far, by path. If each file in a chain includes the next one twice,
   * the total size doubles at every level. With this cache, such a `.dat` is rejected as too large
   * without first parsing every copy.
   */
  private readonly included = new Map<string, Parsed>();

  constructor(
    private readonly stage: StageInfo,
    private readonly note?: Note,
  ) {}

  parse(file: TextFile, bytes: number, chain: Chain): Parsed {
    const [path] = chain;
    const text = withFinalNewline(normalizeLineEndings(file.text));
    if (text.includes("\0")) {
      const line = 1 + countNewlines(text.slice(0, text.indexOf("\0")));
      throw new FileError(
        `cannot read ${displayPath(path)}: it is a binary file, not text: line ${line} has a NUL`,
      );
    }
    const name = displayPath(path);
    const parsed: Parsed = { cases: new DatCases([{ path, name, text }], file), bytes, depth: 0 };
    /** The `regtest:` comments since the last case. They belong to the next one. */
    const directives: Directive[] = [];
    const conflicts = conflictsIn(text);
    const add = (start: number, end: number, line: number, lastLine: number): void => {
      if (exceeds(text.slice(start, end), MAX_CASE_BYTES)) {
        throw errorAt(path, line, overLimit("the case", MAX_CASE_BYTES));
      }
      const conflict = conflicts.find(({ lines }) => lines.some((n) => line <= n && n <= lastLine));
      if (conflict)
        parsed.cases.conflicts.set(parsed.cases.length, describeConflict(path, conflict, RESOLVE));
      if (directives.length > 0) this.attach(directives.splice(0), parsed.cases);
      parsed.cases.add(start, end, line, lastLine);
    };

    for (let start = 0, line = 1; start < text.length; line++) {
      let end = text.indexOf("\n", start);
      const row = text.slice(start, end);
      if (row[0] === "%" && BLOCK_FENCE.test(row)) {
        NEXT_BLOCK_FENCE.lastIndex = end;
        const close = NEXT_BLOCK_FENCE.exec(text);
        if (!close)
          throw blamingConflict(errorAt(path, line, "this %%% block is never closed"), path, text);
        const lastLine = line + countNewlines(text.slice(end, close.index)) + 1;
        add(Math.min(end + 1, close.index), close.index, line, lastLine);
        [line, end] = [lastLine, NEXT_BLOCK_FENCE.lastIndex - 1];
      } else if (row[0] === "%" && INCLUDE.test(row)) {
        this.reportUnattached(directives.splice(0));
        this.include(parsed, row, line, chain);
      } else if (row.trimStart() === "") {
        if (this.stage.keepBlankLines) add(start, start, line, line);
      } else if (row[0] !== "#") {
        add(start, end, line, line);
      } else if (DIRECTIVE_COMMENT.test(row)) {
        const words = this.stage.secondView ? WANT_WORDS : WANT_WORDS.slice(0, 1);
        const directive = directiveIn(row, `${name}:${line}`, words);
        if (directive) directives.push(directive);
      }
      start = end + 1;
    }
    this.reportUnattached(directives);
    return parsed;
  }

  /** Gives the comments' mark and wanted text to the case that is about to be added. */
  private attach(directives: readonly Directive[], cases: DatCases): void {
    const [mark, wanted] = [markFrom(directives, this.stage), wantedFrom(directives)];
    if (mark) cases.marks.set(cases.length, mark);
    if (wanted) cases.wants.set(cases.length, wanted);
  }

  /** Reports comments that no case follows. A `want` line is then a test that never runs. */
  private reportUnattached(directives: readonly Directive[]): void {
    for (const { word, place } of directives) {
      const message = `${place}: no case follows this "regtest: ${word}"; put it above its case, or delete it`;
      if (WANT_WORDS.includes(word)) throw new FileError(message);
      this.note?.(message);
    }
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
    const { file, size } = this.readIncluded(path, from, line);
    if (chain.some((link) => isSameFile(link, path))) {
      const cycle = [path, ...chain].reverse().map(displayPath).join(" → ");
      throw errorAt(from, line, `%include cycle: ${cycle}`);
    }
    if (chain.length > MAX_INCLUDE_DEPTH) throw tooDeep(from, line);
    return this.parse(file, size, [path, ...chain]);
  }

  private readIncluded(path: string, from: string, line: number): ReturnType<typeof readDat> {
    try {
      return readDat(path, this.note);
    } catch (error) {
      throw error instanceof FileError ? errorAt(from, line, error.message) : error;
    }
  }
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
