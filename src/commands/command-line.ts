// Writes out a case's command so that the user can paste it into a POSIX shell, in the folder where
// regtest was started. For example:
//
//     (cd tests && export MODE=fast && ./mycc a.c -o "$tmp"/a && "$tmp"/a)
//
// The line never has the checkout's path, since it goes into reports. The caller sets `$tmp`.

import { portablePath } from "../files/paths.js";
import { hidingRoot, withPathsRestored } from "../files/placeholders.js";
import { bytesOfText } from "../files/raw-bytes.js";
import { quote } from "../plain/shell-quote.js";
import type { Program, Script } from "../protocol/loaded-stage.js";
import { type Environment, locate } from "./programs.js";

/** The core under test may change the worker's folder, so remember where it began. */
const START = process.cwd();
/** A longer input is not written out. The command then reads it from the terminal. */
const MAX_INPUT_BYTES = 4096;

export interface Launch {
  readonly script: Script;
  readonly environment: Environment;
  /** The variables that the stage sets or unsets. */
  readonly variables: NodeJS.ProcessEnv;
  readonly stdin: Buffer | string | undefined;
  /** The temporary files that regtest wrote for the command, by path. */
  readonly written: ReadonlyMap<string, Buffer>;
  readonly root: string;
  readonly hideFolders: (text: string) => string;
}

export function commandLineOf(launch: Launch): string {
  const { script, environment, variables, stdin, written, root, hideFolders } = launch;
  const folders = new Set<string>();
  const word = (text: string): string =>
    hidingRoot(root)(hideFolders(text))
      .split(/\{(root|repo|tmp)\}/)
      .map((part, at, all) => {
        if (at % 2 === 0) return part === "" && all.length > 1 ? "" : quoted(part);
        if (part !== "tmp") folders.add(part);
        return `"$${part}"`;
      })
      .join("");
  const programOf = ({ words: [name = "", ...rest], ...streams }: Program): string => {
    const path = locate(name, environment);
    const program = /node_modules[/\\]\.bin/.test(path)
      ? portablePath(environment.cwd, path)
      : name;
    return [
      ...[program, ...rest].map(word),
      streams.stdin && `< ${word(streams.stdin)}`,
      streams.stderr === "pipe" && "2>&1",
      streams.stdout && `> ${word(streams.stdout)}`,
      streams.stderr === "file" && "2>&1",
    ]
      .filter(Boolean)
      .join(" ");
  };

  const pipelines = script.map((pipeline) => pipeline.map(programOf).join(" | ")).join(" && ");
  const whole = script.flat().length > 1 ? `{ ${pipelines}; }` : pipelines;
  const stdinFile =
    typeof stdin === "string" &&
    (written.has(stdin) ? stdin : portablePath(environment.cwd, stdin));
  const isPiped = Buffer.isBuffer(stdin) && stdin.length <= MAX_INPUT_BYTES;
  const command = stdinFile
    ? `${whole} < ${word(stdinFile)}`
    : isPiped
      ? `${printing(stdin)} | ${whole}`
      : pipelines;

  const isTemporary = hideFolders(environment.cwd) !== environment.cwd;
  const folder = isTemporary ? word(environment.cwd) : quoted(portablePath(START, environment.cwd));
  const surroundings = [
    ...(isTemporary && folder !== '"$tmp"' ? [`mkdir -p ${folder}`] : []),
    ...(folder === "." ? [] : [`cd ${folder}`]),
    ...Object.entries(variables).map(([name, value]) =>
      value === undefined ? `unset ${quoted(name)}` : `export ${quoted(name)}=${word(value)}`,
    ),
  ];
  const files = Array.from(written).flatMap(([path, bytes]) => {
    const above = word(path.slice(0, path.lastIndexOf("/")));
    const making = above === '"$tmp"' ? "" : `mkdir -p ${above} && `;
    return bytes.length <= MAX_INPUT_BYTES ? `${making}${printing(bytes)} > ${word(path)}` : [];
  });
  const assignments = Array.from(folders, (name) => {
    const path = portablePath(START, withPathsRestored(`{${name}}`, root));
    return path === "." ? `${name}=$PWD` : `${name}=$(cd ${quoted(path)} && pwd)`;
  });
  const steps = [...assignments, ...files, ...surroundings, command].join(" && ");
  return assignments.length + surroundings.length > 0 ? `(${steps})` : steps;
}

/** Keeps the word on one line, except for final newlines, which `$(…)` would drop. */
function quoted(text: string): string {
  if (/^[\w./:=@+,%-]+$/.test(text)) return text;
  if (text.endsWith("\n")) return `${quoted(text.slice(0, -1))}'\n'`;
  if (/[\p{Cc}\p{Cs}]/u.test(text)) return `"$(${printing(bytesOfText(text))})"`;
  return quote(text);
}

function printing(bytes: Buffer): string {
  const escapes: Readonly<Record<string, string>> = {
    "\n": "\\n",
    "\t": "\\t",
    "\\": "\\\\",
    "%": "%%",
  };
  const text = bytes
    .toString("latin1")
    .replace(
      /[^ -~]|[\\%']|^-/g,
      (byte) => escapes[byte] ?? `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`,
    );
  return `printf '${text}'`;
}
