// A pipeline as a line for the shell. Every word is quoted, so none is ever syntax, and `exec`
// starts each program, so none is ever a built-in.
//
// The shell's stderr is its way back to us. Until a program starts, its own is descriptor 4.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { realPath } from "../../files/paths.js";
import type { Pipeline, Program } from "../../protocol/loaded-stage.js";
import { UNREAD_BYTES } from "../launcher.js";
import { cannotStart, type Environment, locate, locateTool } from "../programs.js";
import type { Shell } from "./shell.js";

/** What a small Node process runs, to start a program and tell exactly how it ends. */
const WAITER = `
  const fs = require("fs"), { report, file, args, options } = JSON.parse(fs.readFileSync(process.argv[1]));
  const { error, signal, status } = require("child_process").spawnSync(file, args, options);
  fs.writeSync(3, report + (error ? "error " + error.errno : signal === null ? "exit " + status : "signal " + signal) + "\\n");`;

export function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** A command that prints these bytes, whatever they are. */
export function printing(bytes: Buffer): string {
  const octal = (byte: string): string => `\\0${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `printf %b ${quote(bytes.toString("latin1").replace(/[^ -[\]-~]/g, octal))}`;
}

export interface PipelineOptions {
  /** The command that feeds it, if any does. Otherwise it reads descriptor 5. */
  readonly source: string | undefined;
  readonly isExact: boolean;
  /** What an earlier pipeline has left running may still report, under its own number. */
  readonly serial: number;
}

export function pipelineText(
  shell: Shell,
  pipeline: Pipeline,
  environment: Environment,
  { source, isExact, serial }: PipelineOptions,
): string {
  // bash quotes a command that has crashed, and without the '' that would read as a report.
  const report = (words: string): string => `echo ${shell.tag}'' ${words} >&2`;
  const { stdout, stderr } = shell.pipes;
  const streams = `>${quote(stdout.path)} 4>${quote(stderr.path)}`;
  const commands = pipeline.map((program, index) => {
    const words = isExact
      ? underWaiter(shell, program, environment, index)
      : directly(shell, program, environment);
    const prepare = `cd -P ${quote(environment.cwd)} && command exec ${isExact ? "3>&2" : "3<&-"} ${redirections(program)}`;
    return `(${prepare} || { ${report(`unready ${index}`)}; exit; }; unset OLDPWD; ${words} ${STDERR[program.stderr ?? "own"]} 4>&- 5>&-)`;
  });
  // The commonest command has one report to wake us for.
  if (commands.length === 1 && !source)
    return `{ ${commands[0]}; } <&5 ${streams}; ${report("status 0 $? end")}`;

  const [head, wc] = ["head", "wc"].map((name) => quote(locateTool(name)));
  const isFull = `[ "$(${head} -c ${UNREAD_BYTES} <&6 | ${wc} -c)" -eq ${UNREAD_BYTES} ]`;
  const drain = (index: number): string =>
    `exec 6<&0 >/dev/null 4>&-; { ${isFull} && ${report(`cut ${index - 1} ${serial}`)}; } &`;
  const stages = commands.map(
    (command, index) =>
      `{ ${command}; ${report(`status ${index} $?`)}; ${index > 0 ? drain(index) : ""} }`,
  );
  const all = source ? [`${source} 2>/dev/null`, ...stages] : stages;
  return `{ ${all.join(" | ")}; } <&5 ${streams}; ${report("end")}`;
}

const STDERR = { own: "2>&4", pipe: "2>&5", file: "2>&1" };

/** Descriptor 5 then keeps where stdout was going, for a `2>&1` that stood before the `>`. */
function redirections({ stdin, stdout }: Program): string {
  const input = stdin === undefined ? "" : ` <${quote(stdin)}`;
  if (stdout === undefined) return `5>&1${input}`;
  return `5>&1${input} >${stdout === "/dev/stderr" ? "&4" : quote(stdout)}`;
}

/**
 * The word that starts a program, if the shell can be trusted with one. A program calls itself by
 * that, so it is the name where it can be. `env` would take a word with a `=` for a variable, and
 * dash skips a folder of the PATH that has a `%`.
 */
export function wordFor(
  { words: [name = ""] }: Program,
  environment: Environment,
): string | undefined {
  const path = locate(name, environment);
  const isFoundByShell = name.includes("/") || !path.includes("/node_modules/.bin/");
  const word = isFoundByShell && name[0] !== "-" ? name : path;
  const isSkippedByDash = !word.includes("/") && path.includes("%");
  return word.includes("=") || isSkippedByDash ? undefined : word;
}

function directly(shell: Shell, program: Program, environment: Environment): string {
  const word = wordFor(program, environment) ?? "";
  const words = [...envPrefixFor(shell, environment), word, ...program.words.slice(1)];
  if (words.some((word) => word.includes("\0")))
    throw cannotStart(program, environment, "a word or a variable has a NUL in it");
  return `exec ${words.map(quote).join(" ")}`;
}

/** The shell drops a variable whose name it cannot hold, and guards some of its own. `env` does neither. */
function envPrefixFor(shell: Shell, { env, cwd }: Environment): string[] {
  const { OLDPWD, ...inherited } = shell.env;
  const given: NodeJS.ProcessEnv = { ...inherited, PWD: realPath(cwd) };
  const unset = Object.keys(given).filter((name) => env[name] === undefined);
  const set = Object.keys(env).filter(
    (name) => env[name] !== given[name] || !/^[a-z_]\w*$/i.test(name),
  );
  if (unset.length + set.length === 0) return [];
  const assignments = set.map((name) => `${name}=${env[name]}`);
  return [locateTool("env"), ...unset.flatMap((name) => ["-u", name]), "--", ...assignments];
}

function underWaiter(
  shell: Shell,
  program: Program,
  environment: Environment,
  index: number,
): string {
  const [name = "", ...args] = program.words;
  const order = {
    report: `${shell.tag} exactly ${index} `,
    file: name.includes("/") ? name : locate(name, environment),
    args,
    options: { argv0: name, env: environment.env, stdio: "inherit" },
  };
  const path = join(shell.folder, `program-${index}.json`);
  writeFileSync(path, JSON.stringify(order));
  const words = [process.execPath, "-e", WAITER, path].map(quote).join(" ");
  return `unset NODE_OPTIONS NODE_V8_COVERAGE NODE_EXTRA_CA_CERTS NODE_DEBUG; exec ${words}`;
}
