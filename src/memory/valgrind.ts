// Runs a command's programs under valgrind, and reads what it found in each process.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import type { Wrapper } from "../commands/pipeline.js";
import { type Environment, locate } from "../commands/programs.js";
import { orUndefined } from "../files/errors.js";
import { newFolder, removeFolder } from "../files/scratch.js";
import { memoized } from "../plain/memoized.js";
import { type Nature, natureOf } from "./executables.js";

/**
 * valgrind's flags. The user's own valgrind settings are ignored, because they could silence its
 * report. Helper programs in /usr/lib and /usr/libexec are not traced, because they belong to the
 * system and are slow under valgrind.
 */
const FLAGS = [
  "--command-line-only=yes",
  "--leak-check=full",
  "--errors-for-leak-kinds=none",
  "--trace-children=yes",
  "--trace-children-skip=/usr/lib/*,/usr/libexec/*",
];

const BLIND_SPOTS: Partial<Record<Nature, string>> = {
  static: "is linked statically, so valgrind cannot see what it allocates; link it dynamically",
  sanitized: "is built with a sanitizer, which valgrind cannot run; build it without one",
};

export interface ValgrindReport {
  /** Whether any program was checked. */
  readonly isSeen: boolean;
  readonly lostBytes: number;
  readonly problems: readonly string[];
  /** What could not be checked, and why. */
  readonly unseen: readonly string[];
}

interface Process {
  readonly name: string;
  readonly nature: Nature;
  /** valgrind's log for the process. Empty if the process did not run under valgrind. */
  readonly log: string;
}

export function hasValgrind(): boolean {
  return (
    spawnSync("valgrind", ["--command-line-only=yes", "--version"], { windowsHide: true })
      .status === 0
  );
}

export class Valgrind {
  private readonly folder = newFolder();
  private readonly unwrapped: Process[] = [];
  /**
   * Reads a program's file to find what kind it is, such as a shell or the user's own. The result
   * is cached because it is needed again when valgrind's logs are read. By then, a program in a
   * case's temporary folder has been deleted.
   */
  private readonly natureOf = memoized(natureOf);
  private environment: Environment | undefined;

  readonly wrapper: Wrapper = (words, environment) => {
    const [name = "", ...args] = words;
    this.environment = environment;
    const path = locate(name, environment);
    const nature = this.natureOf(path);
    if (BLIND_SPOTS[nature]) {
      this.unwrapped.push({ name: basename(name), nature, log: "" });
      return words;
    }
    const log = `--log-file=${join(this.folder.replaceAll("%", "%%"), "%p")}`;
    return ["valgrind", ...FLAGS, ...suppressions(environment), log, path, ...args];
  };

  /**
   * Reads valgrind's logs and returns the findings. A shell or a compiler may never free its
   * memory, and the user cannot fix that. So shells are always ignored, and other system programs
   * count only if the command ran none of the user's own programs.
   */
  finish(): ValgrindReport {
    const processes = [...this.unwrapped, ...this.readLogs()];
    removeFolder(this.folder);
    const hasOwn = processes.some(({ nature }) => nature !== "shell" && nature !== "system");
    const judged = processes.filter(
      ({ nature }) => nature !== "shell" && !(hasOwn && nature === "system"),
    );
    const unseen = judged.flatMap((process) => blindSpotOf(process) ?? []);
    const seen = judged.filter((process) => !blindSpotOf(process));
    if (processes.length === 0) unseen.push("valgrind could not run the command");
    else if (judged.length === 0)
      unseen.push("only a shell ran, and shells are not checked for leaks");

    const which = ({ name }: Process): string => (processes.length > 1 ? ` in ${name}` : "");
    const problems = seen.flatMap((process) => {
      const [lost, errors] = [
        lostBytesIn(process),
        sumOf(/ERROR SUMMARY: ([\d,]+) errors/g, process),
      ];
      return [
        ...(lost > 0 ? [`${lost} bytes lost${which(process)}`] : []),
        ...(errors > 0 ? [`${errors} invalid uses of memory${which(process)}`] : []),
      ];
    });
    const lostBytes = seen.reduce((sum, process) => sum + lostBytesIn(process), 0);
    return { isSeen: seen.length > 0, lostBytes, problems, unseen };
  }

  private readLogs(): Process[] {
    return readdirSync(this.folder).map((file) => {
      const log = readFileSync(join(this.folder, file), "utf8");
      const name = /Command: ((?:\\.|\S)+)/.exec(log)?.[1]?.replace(/\\(.)/g, "$1") ?? "";
      const path = this.environment ? locate(name, this.environment) : name;
      return { name: basename(name), nature: this.natureOf(path), log };
    });
  }
}

function blindSpotOf({ name, nature, log }: Process): string | undefined {
  const reason =
    BLIND_SPOTS[nature] ??
    (log.includes("ERROR SUMMARY")
      ? undefined
      : "was killed, or started a helper that valgrind does not follow");
  return reason && `${name} ${reason}`;
}

/** Counts the leaks that valgrind itself treats as errors, and the blocks that those point to. */
function lostBytesIn(process: Process): number {
  return sumOf(/(?:definitely|indirectly|possibly) lost: ([\d,]+) bytes/g, process);
}

function sumOf(pattern: RegExp, { log }: Process): number {
  return [...log.matchAll(pattern)].reduce(
    (sum, [, digits = ""]) => sum + Number(digits.replaceAll(",", "")),
    0,
  );
}

/**
 * Returns the `--suppressions` flags from `VALGRIND_OPTS` and `.valgrindrc`. They are the only
 * valgrind settings of the user's that are honoured.
 */
function suppressions({ cwd, env }: Environment): string[] {
  const files = [homedir(), cwd].map((folder) =>
    orUndefined(() => readFileSync(join(folder, ".valgrindrc"), "utf8")),
  );
  return [env.VALGRIND_OPTS, ...files].join(" ").match(/--suppressions=\S+/g) ?? [];
}
