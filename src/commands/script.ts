// A command as data. The syntax is the part of a shell's that means the same on every system.
// Libraries that split commands take a backslash for an escape, which would ruin Windows' paths.

import type { Command } from "../api/stage.js";
import { reasonOf } from "../files/errors.js";
import type { Program, Script } from "../protocol/loaded-stage.js";

/** Those that only a shell knows are among them, so that they can be refused by name. */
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

/** What is wrong with a command, as the rest of a sentence about it. */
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
 * Throws the rest of a sentence about the command. With `isLenient`, the characters that only a
 * shell would expand are part of their word.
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

/** The names of the standard streams mean those of the program, on every system. */
function redirected(program: Program, stream: "stdin" | "stdout", file: string): Program {
  const [, name = "", number] = STANDARD_STREAM.exec(file) ?? [];
  const named = number === undefined ? name : STREAMS[Number(number)];
  if (named === stream) return program;
  if (named === "stderr" && program.stderr === "file") return program;
  const isToStderr = stream === "stdout" && named === "stderr";
  if (!isToStderr) return { ...program, [stream]: file };
  // After `2>&1`, stderr is where stdout was going.
  return { ...program, stdout: program.stderr ? undefined : "/dev/stderr" };
}

/** A line may be broken only beside an operator. */
function hasSecondLine(line: string): boolean {
  return /[^\s|&]\s*\n\s*[^\s|&]/.test(line.replace(QUOTED, "_"));
}

function refuseShellSyntax(word: string, isFirst: boolean, isLenient: boolean): void {
  const bare = word.replace(QUOTED, "''");
  if (isFirst && /^\w+=/.test(bare))
    throw new Error(
      `begins with ${word}, which only a shell would assign; a stage has env for that`,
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
