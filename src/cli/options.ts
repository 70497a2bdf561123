// Validates the command-line flags, and converts their values to typed options.

import { parseScript } from "../commands/script.js";
import { reasonOf, UsageError } from "../files/errors.js";
import { templateProblem } from "../files/template.js";
import type { CoreOptions } from "../pool/core.js";
import { REPORTERS, type ReporterName } from "../report/reporters.js";
import type { Repeat } from "../run/execute/repeat.js";
import type { Filter } from "../run/find/pick.js";
import type { RunOptions } from "../run/run.js";
import type { Command, FlagName } from "./flags.js";

export interface Destination {
  readonly reporter: ReporterName;
  /** The file to write the report to. If undefined, the report goes to stdout. */
  readonly file?: string;
}

export interface Options {
  readonly command: Command;
  readonly run: RunOptions;
  /** The ids of the kinds of change to accept. */
  readonly accept: readonly string[] | undefined;
  readonly destinations: readonly Destination[];
  readonly given: Given;
}

/** The command-line paths and flags as the user gave them, before their values are validated. */
export class Given {
  readonly paths: readonly string[];

  constructor(
    private readonly parsed: { readonly _: readonly unknown[] } & Record<string, unknown>,
  ) {
    this.paths = parsed._.map(String);
  }

  has(flag: FlagName): boolean {
    return this.parsed[flag] !== undefined && this.parsed[flag] !== false;
  }

  all(flag: FlagName): string[] {
    return [this.parsed[flag] ?? []].flat().map(String);
  }

  /** Returns a flag's value. If the flag was repeated, returns the last value. */
  text(flag: FlagName): string | undefined {
    return this.all(flag).at(-1);
  }

  /**
   * Returns a flag's value, converted by `parse`. If `parse` returns undefined, throws a usage
   * error that includes `needs`, a description of the valid values.
   */
  value<T>(flag: FlagName, needs: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) throw new UsageError(`--${flag} needs ${needs}, not "${text}"`);
    return value;
  }

  regex(flag: FlagName): RegExp | undefined {
    const text = this.text(flag);
    try {
      return text === undefined ? undefined : new RegExp(text);
    } catch (error) {
      throw new UsageError(`--${flag}: ${reasonOf(error)}`);
    }
  }
}

type FlagPairs = readonly (readonly [FlagName, FlagName])[];

const CONFLICTS: FlagPairs = [
  ["update", "review"],
  ["update", "accept"],
  ["review", "accept"],
  ["watch", "review"],
  ["watch", "accept"],
  ["bail", "accept"],
  ["inspect", "repeat"],
  ["inspect", "exec"],
];

const NEEDS: FlagPairs = [
  ["seed", "repeat"],
  ["golden", "exec"],
  ["match", "shrink"],
];

export function optionsOf(command: Command, given: Given): Options {
  const conflict = CONFLICTS.find((flags) => flags.every((flag) => given.has(flag)));
  if (conflict) throw new UsageError(`--${conflict[0]} cannot be used with --${conflict[1]}`);
  const need = NEEDS.find(([flag, needed]) => given.has(flag) && !given.has(needed));
  if (need) throw new UsageError(`--${need[0]} needs --${need[1]}`);

  const [update, review] = [given.has("update"), given.has("review")];
  const accept = given.has("accept")
    ? given.all("accept").flatMap((ids) => ids.split(",").map((id) => id.trim()))
    : undefined;
  const destinations = given.all("reporter").map(destinationOf);
  const run: RunOptions = {
    paths: given.paths,
    core: {
      config: given.text("config"),
      exec: execOf(given),
      jobs: given.value("jobs", "a whole number above 0", countOf),
      timeout: given.value("timeout", "a number of seconds above 0", (text) =>
        Number(text) > 0 ? Number(text) : undefined,
      ),
      inspect: given.has("inspect"),
    },
    filter: {
      stage: given.text("stage"),
      shard: given.value("shard", "I/N, with I from 1 to N", shardOf),
    },
    check: {
      grep: given.regex("grep"),
      repeat: repeatOf(given),
      ignoreSpace: given.has("ignore-space"),
      writing: update ? "all" : accept ? "kinds" : review ? "chosen" : undefined,
      listsCases: destinations.some(({ reporter }) => reporter === "junit"),
      findLeaks: command === "memtest",
    },
    bail: given.has("bail") ? (update ? "fault" : "failure") : undefined,
    prune: given.has("prune"),
  };
  if (destinations.every(({ file }) => file !== undefined))
    destinations.push({ reporter: "pretty" });
  return { command, run, accept, destinations, given };
}

function execOf(given: Given): CoreOptions["exec"] {
  const [command, golden] = [given.text("exec"), given.text("golden")];
  if (command === undefined) return undefined;
  try {
    parseScript(command, { isLenient: true });
  } catch (error) {
    throw new UsageError(`--exec ${reasonOf(error)}`);
  }
  const problem = golden === undefined ? undefined : templateProblem(golden);
  if (problem) throw new UsageError(`--golden ${problem}`);
  return { command, golden };
}

function countOf(text: string): number | undefined {
  return /^\d{1,9}$/.test(text) && Number(text) > 0 ? Number(text) : undefined;
}

function shardOf(text: string): Filter["shard"] {
  const [part, parts, ...more] = text.split("/").map(countOf);
  return part && parts && part <= parts && more.length === 0 ? { part, parts } : undefined;
}

function repeatOf(given: Given): Repeat | undefined {
  const times = given.value("repeat", "a whole number above 0", countOf);
  const seed = given.value("seed", "a whole number", (text) =>
    /^-?\d{1,15}$/.test(text) ? Number(text) : undefined,
  );
  return times ? { times, seed: seed ?? Math.floor(Math.random() * 1e6) } : undefined;
}

function destinationOf(text: string): Destination {
  const [, name = "", file] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
  if (!Object.hasOwn(REPORTERS, name)) {
    throw new UsageError(
      `there is no reporter named "${name}"; the reporters are ${Object.keys(REPORTERS).join(", ")}`,
    );
  }
  if (file === "") throw new UsageError(`--reporter ${text} needs a file after the =`);
  return { reporter: name as ReporterName, file };
}
