// Parses a command string into a "script": a list of pipelines, each a list of programs. For
// example, `a | b && c` becomes `[[a, b], [c]]`. Only the shell syntax that can work the same way
// on every system is supported: quotes, `|`, `&&`, `<`, `>` and `2>&1`.
//
// Parsing libraries are not used: they treat a backslash as an escape, which breaks Windows paths.

import type { Command } from "../api/stage.js";
import { reasonOf } from "../files/errors.js";
import type { Program, Script } from "../protocol/loaded-stage.js";

/** Matches shell operators, including unsupported ones such as `||`, so an error can name them. */
const OPERATOR = /2>&1(?![^\s|&<>])|\|\||\|&|&&|\d?>>|\d?>&\d?|&>|<<|\d[<>]|[|&<>]/;
const WORD = /(?:[^\s"'|&<>]|"[^"]*"|'[^']*')+/;
const TOKEN = new RegExp(`\\s*(?:(${OPERATOR.source})|(${WORD.source})|(["']))`, "gy");
const STREAMS = ["stdin", "stdout", "stderr"];
const STANDARD_STREAM = /^\/dev\/(std(?:in|out|err))$|^\/(?:dev|proc\/self)\/fd\/([012])$/;
const QUOTED = /"([^"]*)"|'([^']*)'/g;

const SHELL_SYNTAX: readonly (readonly [RegExp, string])[] = [
  [/\$\(|`/, "a command substitution"],
  [/\$/, "a variable"],
  [/;/, "a separator"],
  [/[*?]|\[.*\]/, "a wildcard"],
  [/[()]/, "a subshell"],
  [/^~/, "a home folder"],
  [/^#/, "a comment"],
];

/**
 * Returns what is wrong with a command, such as ` must name a program`, or undefined if it is
 * valid. The caller puts the name of the setting in front.
 */
export function commandProblem(value: unknown): string | undefined {
  if (Array.isArray(value)) {
    const index = value.findIndex((word) => typeof word !== "string");
    if (index >= 0) return `[${index}] must be a string`;
    return value[0] ? undefined : " must name a program";
  }
  if (typeof value !== "string")
    return ' must be a list of words, such as ["bc", "-l"], or a string';
  try {
    parseScript(value);
    return undefined;
  } catch (error) {
    return ` ${reasonOf(error)}`;
  }
}

export function scriptOf(command: Command): Script {
  return typeof command === "string" ? parseScript(command) : [[{ words: command }]];
}

/**
 * Parses a command string. Errors have messages such as "must name a program", and the caller puts
 * the name of the setting in front. With `isLenient`, characters that a shell would expand, such as
 * `$` and `*`, are treated as plain text instead of being rejected.
 */
export function parseScript(line: string, { isLenient = false } = {}): Script {
  const script: Program[][] = [[]];
  let program: Program = { words: [] };
  let redirection: "stdin" | "stdout" | undefined;
  const endProgram = (where: string): void => {
    if (!program.words[0]) throw new Error(`must name a program${where}`);
    script.at(-1)?.push(program);
    program = { words: [] };
  };

  for (const [, operator, word, openQuote] of line.matchAll(TOKEN)) {
    if (openQuote) throw new Error(`has a ${openQuote} that is never closed`);
    if (word !== undefined) {
      refuseShellSyntax(word, program.words.length === 0 && !redirection, isLenient);
      const text = word.replace(QUOTED, "$1$2");
      program = redirection
        ? redirected(program, redirection, text)
        : { ...program, words: [...program.words, text] };
      redirection = undefined;
    } else if (redirection) {
      break;
    } else if (operator === "<" || operator === ">") {
      redirection = operator === "<" ? "stdin" : "stdout";
    } else if (operator === "2>&1") {
      program = { ...program, stderr: program.stdout === undefined ? "pipe" : "file" };
    } else if (operator === "|" || operator === "&&") {
      endProgram(` before ${operator}`);
      if (operator === "&&") script.push([]);
    } else {
      throw unsupportedSyntax(`${operator}, an operator`);
    }
  }
  if (redirection) throw new Error(`needs a file after ${redirection === "stdin" ? "<" : ">"}`);
  endProgram(script.flat().length > 0 ? " at its end" : "");
  if (!isLenient && hasSecondLine(line)) throw unsupportedSyntax("a new line, a separator");
  return script;
}

/**
 * Applies a `<` or `>` redirection to a program. Paths such as `/dev/stdout` and `/dev/fd/2` refer
 * to the program's own streams, even on systems that have no such files.
 */
function redirected(program: Program, stream: "stdin" | "stdout", file: string): Program {
  const [, name = "", number] = STANDARD_STREAM.exec(file) ?? [];
  const named = number === undefined ? name : STREAMS[Number(number)];
  if (named === stream) return program;
  if (named === "stderr" && program.stderr === "file") return program;
  const isToStderr = stream === "stdout" && named === "stderr";
  if (!isToStderr) return { ...program, [stream]: file };
  // After `2>&1`, stderr already goes to the same place as stdout, so `>/dev/stderr` does nothing.
  return { ...program, stdout: program.stderr ? undefined : "/dev/stderr" };
}

/** True if the command has an unquoted line break anywhere but next to a `|` or `&&`. */
function hasSecondLine(line: string): boolean {
  return /[^\s|&]\s*\n\s*[^\s|&]/.test(line.replace(QUOTED, "_"));
}

function refuseShellSyntax(word: string, isFirst: boolean, isLenient: boolean): void {
  const bare = word.replace(QUOTED, "''");
  if (isFirst && /^\w+=/.test(bare))
    throw new Error(
      `begins with ${word}, which only a shell would assign; set the variable in the stage's env, or use sh -c`,
    );
  if (isLenient && !bare.endsWith(";")) return;
  for (const [pattern, meaning] of SHELL_SYNTAX) {
    const found = pattern.exec(bare)?.[0];
    if (found) throw unsupportedSyntax(`${found}, ${meaning}`);
  }
}

function unsupportedSyntax(what: string): Error {
  return new Error(`has ${what} that only a shell knows; put it in quotes, or use sh -c`);
}

export function wordsIn(script: Script): string[] {
  return script.flat().flatMap(({ words, stdin = "", stdout = "" }) => [...words, stdin, stdout]);
}

export function namesFile(script: Script): boolean {
  return wordsIn(script).some((word) => word.includes("{file}"));
}

export function mapWords(script: Script, change: (word: string) => string): Script {
  return script.map((pipeline) =>
    pipeline.map(({ words, stdin, stdout, stderr }) => ({
      words: words.map(change),
      stdin: stdin && change(stdin),
      stdout: stdout && change(stdout),
      stderr,
    })),
  );
}
