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

/** With these flags, there is no update left over for a patch to hold. */
const WRITING_FLAGS: readonly FlagName[] = ["update", "accept", "review", "prune", "diff"];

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

  /** Returns this command line with some flags set or removed, and optionally with other paths. */
  with(flags: Partial<Record<FlagName, unknown>>, paths = this.paths): Given {
    return new Given({ ...this.parsed, ...flags, _: paths });
  }

  has(flag: FlagName): boolean {
    return this.parsed[flag] !== undefined && this.parsed[flag] !== false;
  }

  all(flag: FlagName): string[] {
    return [this.parsed[flag] ?? []].flat().map(String);
  }

  /** Returns the value of a flag that takes only one. Throws if it was repeated with another. */
  text(flag: FlagName): string | undefined {
    const [value, other] = new Set(this.all(flag));
    if (other === undefined) return value;
    throw new UsageError(`--${flag} takes one value, but was given "${value}" and "${other}"`);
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
}

export function regexOf(flag: FlagName, text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new UsageError(`--${flag}: ${reasonOf(error)}`);
  }
}

export function optionsOf(command: Command, given: Given): Options {
  const [update, review] = [given.has("update"), given.has("review")];
  const accept = given.has("accept")
    ? given.all("accept").flatMap((ids) => ids.split(",").map((id) => id.trim()))
    : undefined;
  const destinations = given.all("reporter").map(destinationOf);
  const wantsPatch = destinations.some(({ reporter }) => reporter === "patch");
  const clash = WRITING_FLAGS.find((flag) => given.has(flag)) ?? (command !== "regtest" && command);
  if (wantsPatch && clash)
    throw new UsageError(
      `--reporter patch holds what regtest --update would write, so it cannot be used with ${clash === command ? "" : "--"}${clash}`,
    );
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
      stages: given.has("stage") ? given.all("stage") : undefined,
      shard: given.value("shard", "I/N, with I from 1 to N", shardOf),
    },
    check: {
      grep: given.has("grep") ? given.all("grep").map((text) => regexOf("grep", text)) : undefined,
      repeat: repeatOf(given),
      ignoreSpace: given.has("ignore-space"),
      writing: update ? "all" : accept || review || wantsPatch ? "chosen" : undefined,
      listsCases: destinations.some(({ reporter }) => reporter === "junit"),
      findLeaks: command === "memtest",
    },
    bail: given.has("bail") ? (update ? "fault" : "failure") : undefined,
    prune: given.has("prune"),
    keepsUnwritten: wantsPatch,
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
  const problem =
    golden === undefined
      ? undefined
      : (templateProblem(golden) ?? (golden.endsWith("/") && "must name a file"));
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
