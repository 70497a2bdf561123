// The inline format for the `.t` files of cram (bitheap.org/cram). Each command is a case, and the
// indented lines below it are its expected output. An expected line that ends in `(re)` or `(glob)`
// is a pattern, and one that ends in `(esc)` contains backslash escapes.
//
//     Unindented lines are prose.
//       $ echo hello
//       hel+o (re)

import { tmpdir } from "node:os";
import { join } from "node:path";
import { diffArrays } from "diff";
import type { Format, InlineCase } from "../../../api/format.js";
import { linesOf } from "../../../changes/diff.js";
import { orUndefined } from "../../../files/errors.js";
import { hidingRoot, withPathsRestored } from "../../../files/placeholders.js";
import { bytesOfText, textOfBytes } from "../../../files/raw-bytes.js";
import { hideScratch } from "../../../files/scratch.js";
import { memoized } from "../../../plain/memoized.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";

const [INDENT, COMMAND, CONTINUATION] = ["  ", "  $ ", "  > "];
const NEARLY = `a command, whose lines begin with "${COMMAND}" and "${CONTINUATION}"`;
const NEARLY_COMMAND = /^(?! {2}\$ )\s+\$ \S/;
/**
 * Matches expected output that may really be a mistyped command: `$echo`, a tab after the `$`, or
 * `$ echo` with the wrong indent. An assignment such as `$t0 = 1` is ordinary output.
 */
const LIKE_COMMAND = /^\s*\$(?!\S+ = )(?:[a-z]|\s+\S)/i;
const ANNOTATION = /^(.*) \((re|glob|esc)\)$/s;
const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
/**
 * The most differences that the diff will look for, since its cost grows with their square. Beyond
 * this, each output line is compared only with the expected line at the same position.
 */
const MAX_EDITS = 500;

/**
 * A temporary folder named the way cram names them. Existing `.t` files have patterns that expect
 * such a name.
 */
const CRAM_FOLDER = join(tmpdir(), "cramtests-00000000");

export function cram(root: string): Format {
  // Returns the forms of an output line that an expected line may match:
  // - the line as printed;
  // - the line with the root and temporary folders replaced by `{root}` and `{tmp}`;
  // - the line with the temporary folder renamed the way cram would have named it.
  const formsOf = (line: string): string[] => {
    const hidden = hidingRoot(root)(hideScratch(line));
    const asInCram = withPathsRestored(hidden.split("{tmp}").join(CRAM_FOLDER), root);
    return [...new Set([line, hidden, asInCram])];
  };
  const merged = (output: string, expected: string): string[] =>
    withPatterns(linesOf(output), linesOf(expected), memoized(formsOf));
  return {
    read,
    normalize: (text, expected) =>
      merged(text, expected)
        .map((line) => `${line}\n`)
        .join(""),
    write: (output, expected) =>
      merged(output, expected)
        .map((line) => `${INDENT}${isLookalike(line) ? asEscaped(line) : line}\n`)
        .join(""),
  };
}

/** Whether a line of output could be mistaken for a command or for its `> ` continuation. */
function isLookalike(line: string): boolean {
  if (ANNOTATION.test(line) || line.endsWith(" (no-eol)")) return false;
  return LIKE_COMMAND.test(line) || line.startsWith("> ");
}

/**
 * Escapes a line of output that looks like a command: `$ ls` becomes `\x24 ls (esc)`. cram matches
 * that to the same output, and later updates will not take it for a mistyped command.
 */
function asEscaped(line: string): string {
  const escaped = line.replaceAll("\\", "\\\\").replace(/^\$ /, "\\x24 ").replace(/^> /, "\\x3e ");
  return `${escaped} (esc)`;
}

function* read(text: string): Iterable<InlineCase> {
  const lines = linesIn(text);
  const isOutput = (line: string): boolean =>
    line.startsWith(INDENT) && !line.startsWith(COMMAND) && !line.startsWith(CONTINUATION);
  const last = lines.findLast((line) => line.text.startsWith(COMMAND));
  // cram puts the output of an EXIT trap at the very end of the file, even after prose. `partingAt`
  // is the index of the line where that output starts.
  const partingAt = /\btrap\b/.test(text)
    ? lines.findLastIndex((line) => !isOutput(line.text)) + 1
    : lines.length;
  for (let at = 0, first = lines[0]; first; first = lines[at]) {
    if (!first.text.startsWith(COMMAND)) {
      if (NEARLY_COMMAND.test(first.text)) throw mistakeAt(first, `this is nearly ${NEARLY}`);
      if (first.text.startsWith(INDENT) && !(last && at >= partingAt))
        throw indentError(lines, first);
      at++;
      continue;
    }
    const outputAt = findLine(lines, at + 1, (line) => !line.startsWith(CONTINUATION));
    const end = findLine(lines, outputAt, (line) => !isOutput(line));
    const parting = first === last && end < partingAt ? lines.slice(partingAt) : [];
    const expected = [...lines.slice(outputAt, end), ...parting]
      .map((line) => `${line.text.slice(INDENT.length)}\n`)
      .join("");
    const span = [lines[outputAt]?.start ?? text.length, lines[end]?.start ?? text.length] as const;
    yield {
      line: first.number,
      lastLine: end,
      input: lines
        .slice(at, outputAt)
        .map((line) => line.text.slice(COMMAND.length))
        .join("\n"),
      expected,
      spans: parting.length === 0 ? [span] : undefined,
      lookalikes: lines
        .slice(outputAt, end)
        .map(({ number, text }) => ({
          line: number,
          text: text.slice(INDENT.length),
          nearly: NEARLY,
        }))
        .filter(({ text }) => isLookalike(text)),
      attributes: { expected, isLast: first === last },
    };
    at = end;
  }
}

/**
 * Returns the error for an indented line that belongs to no command. The usual cause is an editor
 * that strips trailing spaces, so the message points that out where it fits.
 */
function indentError(lines: readonly Line[], misindented: Line): string {
  const problem = "this line is indented, but is not part of a command or of its output";
  const above = lines.slice(0, misindented.number - 1);
  const lastWithText = above.findLast(({ text }) => text !== "");
  if (!lastWithText?.text.startsWith(INDENT)) return mistakeAt(misindented, problem);
  const empty = above[lastWithText.number];
  const bare = above.findLast(({ text }) => /^ {2}[$>]$/.test(text));
  const suspect = empty ?? bare;
  if (!suspect) return mistakeAt(misindented, problem);
  const rule = empty
    ? "an empty line of output needs its two spaces"
    : `"${suspect.text}" needs a space after it`;
  return mistakeAt(
    misindented,
    `${problem}; if an editor has stripped the trailing spaces of line ${suspect.number}, put them back: ${rule}`,
  );
}

/**
 * Returns the output's lines, with each one that matches an expected line replaced by that expected
 * line. So a pattern such as `hel+o (re)` compares equal, and survives an update.
 */
function withPatterns(
  lines: string[],
  patterns: string[],
  formsOf: (line: string) => string[],
): string[] {
  const comparator = (pattern: string | undefined, line: string): boolean => {
    if (pattern === undefined || pattern === line) return pattern === line;
    return formsOf(line).some((form) => matches(pattern, form));
  };
  const inPlace = lines.map((line, at) =>
    comparator(patterns[at], line) ? patterns[at] : undefined,
  );
  const parts =
    inPlace.includes(undefined) &&
    diffArrays(patterns, lines, { comparator, maxEditLength: MAX_EDITS });
  if (!parts) return lines.map((line, n) => inPlace[n] ?? line);
  let at = 0;
  return parts.flatMap(({ added, removed, count, value }) => {
    if (added) return value;
    at += count;
    return removed ? [] : patterns.slice(at - count, at);
  });
}

/**
 * Whether a line of output matches an expected line, which may be a pattern.
 *
 * If a command prints `a (re)`, that would look like a pattern, so `line` is `a \x28re) (esc)`.
 * The expected line may be written in either of those two ways.
 */
function matches(expected: string, line: string): boolean {
  const [, pattern = "", kind] = ANNOTATION.exec(expected) ?? [];
  const bytes = bytesOf(line);
  const source =
    kind === "re" ? fromPython(pattern) : kind === "glob" ? fromGlob(pattern) : undefined;
  if (
    source !== undefined &&
    formsForPattern(line, bytes).some((form) => matchesRegex(source, form))
  )
    return true;
  return (
    expected === line ||
    bytesOf(expected) === bytes ||
    bytesOfText(expected).toString("latin1") === bytes
  );
}

/**
 * Returns the forms of an output line that a pattern may match. cram matches the escaped line, such
 * as `\xc3\xa9 (esc)`. Its successor prysk leaves printable letters unescaped, and so matches `é`.
 */
function formsForPattern(line: string, bytes: string): string[] {
  const text = textOfBytes(Buffer.from(bytes, "latin1"));
  if (/[\p{Cc}\p{Cs}]/u.test(text)) return [line];
  return text === bytes && ANNOTATION.test(text) ? [text] : [line, text];
}

/** Matches a whole line. As in cram, the two-space indent is prefixed to both pattern and line. */
function matchesRegex(source: string, line: string): boolean {
  const pattern = orUndefined(() => new RegExp(`${INDENT}${source}$`, "y"));
  return pattern?.test(INDENT + line) ?? false;
}

/** Translates a Python regular expression, as cram uses, into JavaScript's syntax. */
function fromPython(pattern: string): string {
  const spellings: Readonly<Record<string, string>> = {
    "\\A": "^",
    "\\Z": "$",
    "(?P<": "(?<",
    "{,": "{0,",
    "[]": "[\\]",
    "[^]": "[^\\]",
  };
  return pattern.replace(/\\.|\(\?P<|\(\?P=(\w+)\)|\{,(?=\d+\})|\[\^?\]/g, (part, name) =>
    name ? `\\k<${name}>` : (spellings[part] ?? part),
  );
}

function fromGlob(glob: string): string {
  return glob.replace(
    /\\[*?\\]|[^\w ]/g,
    (part) => ({ "*": ".*", "?": "." })[part] ?? (part.length > 1 ? part : `\\${part}`),
  );
}

/** Returns the line's bytes as a string with one character per byte, decoding an `(esc)` line. */
function bytesOf(line: string): string {
  const [, escaped, kind] = ANNOTATION.exec(line) ?? [];
  const bytes = bytesOfText(kind === "esc" ? (escaped ?? "") : line).toString("latin1");
  if (kind !== "esc") return bytes;
  return bytes.replace(
    /\\(?:x([\da-fA-F]{2})|([0-7]{1,3})|([abfnrtv\\'"]))/g,
    (_, hex, octal, char) =>
      char
        ? (ESCAPES[char] ?? char)
        : String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8)),
  );
}
