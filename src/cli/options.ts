// Checks the flags' values, and gives them their types.

import { reasonOf, UsageError } from "../files/errors.js";
import { REPORTERS, type ReporterName } from "../report/reporters.js";
import type { Repeat } from "../run/repeat.js";
import type { RunOptions } from "../run/run.js";
import type { Command, FlagName } from "./flags.js";

export interface Destination {
  readonly reporter: ReporterName;
  /** Without it, stdout. */
  readonly file?: string;
}

export interface Options {
  readonly command: Command;
  readonly run: RunOptions;
  readonly update: boolean;
  readonly review: boolean;
  readonly failed: boolean;
  readonly watch: boolean;
  readonly destinations: readonly Destination[];
  readonly given: Given;
}

/** The arguments as they were given. */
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

  /** The last value wins. */
  text(flag: FlagName): string | undefined {
    return this.all(flag).at(-1);
  }

  /** The value, as `parse` reads it. Where that gives nothing, the flag is refused. */
  value<T>(flag: FlagName, needs: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) throw new UsageError(`--${flag} needs ${needs}, not "${text}"`);
    return value;
  }
}

const CONFLICTS: readonly (readonly [FlagName, FlagName])[] = [
  ["update", "review"],
  ["watch", "review"],
];

export function optionsOf(command: Command, given: Given): Options {
  const conflict = CONFLICTS.find((flags) => flags.every((flag) => given.has(flag)));
  if (conflict) throw new UsageError(`--${conflict[0]} cannot be used with --${conflict[1]}`);
  const [update, review] = [given.has("update"), given.has("review")];
  const run: RunOptions = {
    paths: given.paths,
    config: given.text("config"),
    stage: given.text("stage"),
    grep: given.value("grep", "a regular expression", regexOf),
    shard: given.value("shard", "I/N, with I from 1 to N", shardOf),
    jobs: given.value("jobs", "a whole number above 0", countOf),
    timeout: given.value("timeout", "a number of seconds above 0", (text) =>
      Number(text) > 0 ? Number(text) : undefined,
    ),
    exec: given.value("exec", "a command, with its quotes closed", wordsOf),
    repeat: repeatOf(given),
    bail: given.has("bail") ? (update ? "fault" : "failure") : undefined,
    ignoreSpace: given.has("ignore-space"),
    prune: given.has("prune"),
    writing: update ? "all" : review ? "chosen" : undefined,
    findLeaks: command === "memtest",
  };
  const destinations = given.all("reporter").map(destinationOf);
  if (destinations.every(({ file }) => file !== undefined))
    destinations.push({ reporter: "pretty" });
  return {
    command,
    run,
    update,
    review,
    failed: given.has("failed"),
    watch: given.has("watch"),
    destinations,
    given,
  };
}

function countOf(text: string): number | undefined {
  return /^\d{1,9}$/.test(text) && Number(text) > 0 ? Number(text) : undefined;
}

function regexOf(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new UsageError(`--grep: ${reasonOf(error)}`);
  }
}

function shardOf(text: string): RunOptions["shard"] {
  const [part, parts, ...more] = text.split("/").map(countOf);
  return part && parts && part <= parts && more.length === 0 ? { part, parts } : undefined;
}

function repeatOf(given: Given): Repeat | undefined {
  const times = given.value("repeat", "a whole number above 0", countOf);
  const seed = given.value("seed", "a whole number", (text) =>
    /^-?\d{1,15}$/.test(text) ? Number(text) : undefined,
  );
  if (times) return { times, seed: seed ?? Math.floor(Math.random() * 1e6) };
  if (seed !== undefined) throw new UsageError("--seed needs --repeat");
  return undefined;
}

/** Splits at spaces outside quotes. A backslash is an ordinary character, as Windows paths need. */
function wordsOf(text: string): string[] | undefined {
  const WORD = /(?:[^\s"']|"[^"]*"|'[^']*')+/g;
  if (text.replace(WORD, "").trim() !== "") return undefined;
  return text.match(WORD)?.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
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
