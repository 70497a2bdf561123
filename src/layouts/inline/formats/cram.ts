// The `.t` files of cram (bitheap.org/cram). Each command is a case.

import { diffArrays } from "diff";
import type { Format } from "../../../api/format.js";
import { linesOf } from "../../../changes/diff.js";
import { bytesOfText } from "../../../files/raw-bytes.js";
import { findLine, linesIn, mistakeAt } from "./lines.js";

const [INDENT, COMMAND, CONTINUATION] = ["  ", "  $ ", "  > "];
const NEARLY_COMMAND = /^(?! {2}\$ )\s+\$ \S/;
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
/** The diff's cost grows with the square of the differences. Past this, lines are tried only in place. */
const MAX_EDITS = 500;

export const cram: Format = {
  *read(text) {
    const lines = linesIn(text);
    const isOutput = (line: string): boolean =>
      line.startsWith(INDENT) && !line.startsWith(COMMAND) && !line.startsWith(CONTINUATION);
    for (let at = 0, first = lines[0]; first; first = lines[at]) {
      if (!first.text.startsWith(COMMAND)) {
        if (NEARLY_COMMAND.test(first.text))
          throw mistakeAt(first, `this is nearly a command, which begins with "${COMMAND}"`);
        if (first.text.startsWith(INDENT))
          throw mistakeAt(
            first,
            "this line is indented, but is no part of a command or of its output",
          );
        at++;
        continue;
      }
      const outputAt = findLine(lines, at + 1, (line) => !line.startsWith(CONTINUATION));
      const end = findLine(lines, outputAt, (line) => !isOutput(line));
      yield {
        line: first.number,
        lastLine: end,
        input: lines
          .slice(at, outputAt)
          .map((line) => line.text.slice(COMMAND.length))
          .join("\n"),
        expected: lines
          .slice(outputAt, end)
          .map((line) => `${line.text.slice(INDENT.length)}\n`)
          .join(""),
        spans: [[lines[outputAt]?.start ?? text.length, lines[end]?.start ?? text.length]],
      };
      at = end;
    }
  },

  normalize: (text, expected) => withPatterns(text, expected, ""),
  write: (output, expected) => withPatterns(output, expected, INDENT),
  refuse: (output, expected) =>
    linesOf(withPatterns(output, expected, "")).filter((line) => NEARLY_COMMAND.test(INDENT + line))
      .length < linesOf(expected).filter((line) => NEARLY_COMMAND.test(INDENT + line)).length
      ? `it is not updated, since a line of its output is nearly a command, which begins with "${COMMAND}"`
      : undefined,
};

/** The output, with each line that an expected one matches as that is written. */
function withPatterns(output: string, expected: string, indent: string): string {
  const [patterns, lines] = [linesOf(expected), linesOf(output)];
  const inPlace = lines.map((line, at) => (matches(patterns[at], line) ? patterns[at] : undefined));
  const parts =
    inPlace.includes(undefined) &&
    diffArrays(patterns, lines, { comparator: matches, maxEditLength: MAX_EDITS });
  let at = 0;
  const merged = parts
    ? parts.flatMap(({ added, removed, count, value }) => {
        if (!added) at += count;
        return added ? value : removed ? [] : patterns.slice(at - count, at);
      })
    : lines.map((line, n) => inPlace[n] ?? line);
  return merged.map((line) => `${indent}${line}\n`).join("");
}

function matches(expected: string | undefined, line: string): boolean {
  if (expected === line || expected === undefined) return expected === line;
  const [, pattern = "", kind] = ANNOTATION.exec(expected) ?? [];
  if (kind === "re" && matchesRegex(fromPython(pattern), line)) return true;
  if (kind === "glob" && matchesRegex(fromGlob(pattern), line)) return true;
  return bytesOf(expected) === bytesOf(line);
}

/** As in cram, the indent is a part of both. */
function matchesRegex(source: string, line: string): boolean {
  try {
    return new RegExp(`${INDENT}${source}$`, "y").test(INDENT + line);
  } catch {
    return false;
  }
}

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

/** A character for each byte that the line stands for. */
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
