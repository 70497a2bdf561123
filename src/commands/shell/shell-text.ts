// Turns a pipeline into one line of shell code. Every word is quoted, so that none is read as shell
// syntax. Every program is started with `exec`, so that a shell built-in is never run in its place.
//
// The shell's own stderr is reserved for reports to regtest, such as `TAG status 0 1` (program 0
// exited with 1). The programs' stderr must not mix with those, so it goes to a separate pipe. The
// shell holds that pipe as file descriptor 4, and starts each program with `2>&4`.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { realPath } from "../../files/paths.js";
import { quote } from "../../plain/shell-quote.js";
import type { Pipeline, Program } from "../../protocol/loaded-stage.js";
import { UNREAD_BYTES } from "../launcher.js";
import { cannotStart, type Environment, locate, locateTool } from "../programs.js";
import type { Shell } from "./shell.js";

/**
 * The source of the "waiter": a small Node process that starts a program and reports exactly how it
 * ended, which a shell's exit code cannot always show.
 */
const WAITER = `
  const fs = require("fs"), { report, file, args, options } = JSON.parse(fs.readFileSync(process.argv[1]));
  const { error, signal, status } = require("child_process").spawnSync(file, args, options);
  fs.writeSync(3, report + (error ? "error " + error.errno : signal === null ? "exit " + status : "signal " + signal) + "\\n");`;

/** The latest result of `envPrefixFor`, since most cases have the environment of the one before. */
let lastPrefix: { shell: Shell; environment: Environment; words: readonly string[] } | undefined;

/** Returns a shell command that prints exactly these bytes, even if they are not text. */
export function printing(bytes: Buffer): string {
  const octal = (byte: string): string => `\\0${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `printf %b ${quote(bytes.toString("latin1").replace(/[^ -[\]-~]/g, octal))}`;
}

export interface PipelineOptions {
  /**
   * A shell command whose output is piped into the pipeline. If undefined, the pipeline reads file
   * descriptor 5, which is the input file or `/dev/null`.
   */
  readonly source: string | undefined;
  readonly isExact: boolean;
  /**
   * A number that identifies this pipeline. A process left over from an earlier pipeline may still
   * print a status line for regtest, and the number lets that line be ignored.
   */
  readonly serial: number;
}

export function pipelineText(
  shell: Shell,
  pipeline: Pipeline,
  environment: Environment,
  { source, isExact, serial }: PipelineOptions,
): string {
  // Builds a command that prints a status line, which regtest recognises by its tag. When a program
  // crashes, bash prints the surrounding shell code, and that could include this command. So the
  // code says `TAG'' status`, which regtest ignores, but running it prints `TAG status`.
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
  // regtest waits for each program's exit code, and then for the word `end`. For a single program,
  // the usual case, print both on one line, so that regtest has to wake up only once.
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

/**
 * Returns the shell code for a program's `<` and `>`. It first saves the original stdout as file
 * descriptor 5, because that is where stderr must go in `prog 2>&1 >file`.
 */
function redirections({ stdin, stdout }: Program): string {
  const input = stdin === undefined ? "" : ` <${quote(stdin)}`;
  if (stdout === undefined) return `5>&1${input}`;
  return `5>&1${input} >${stdout === "/dev/stderr" ? "&4" : quote(stdout)}`;
}

/**
 * Returns the name or path by which the shell should start a program. The name as the user wrote it
 * is preferred to the full path, because the program sees it as `argv[0]` and may print it.
 *
 * Returns undefined in two cases where the shell cannot start the program reliably:
 * - The result would contain `=`. The program may be run through `env`, which would take that for
 *   a variable assignment.
 * - The program is in a PATH folder whose name contains `%`. The dash shell skips such folders.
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
  if (lastPrefix?.shell !== shell || lastPrefix.environment !== environment)
    lastPrefix = { shell, environment, words: envPrefixFor(shell, environment) };
  const words = [...lastPrefix.words, word, ...program.words.slice(1)];
  if (words.some((word) => word.includes("\0")))
    throw cannotStart(program, environment, "a word or a variable has a NUL in it");
  return `exec ${words.map(quote).join(" ")}`;
}

/**
 * Returns an `env …` prefix that gives a program its environment variables. Returns an empty list
 * if the program would inherit the right ones anyway. Setting them in the shell would not work: a
 * shell drops variables with names such as `a-b`, and treats some others as read-only.
 */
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
