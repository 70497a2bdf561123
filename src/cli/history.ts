// Remembers which suites failed last time and how long the slow ones took, for `--failed` and to
// choose the order in which suites start. Nothing here can change a verdict, so a record that is
// missing or damaged is ignored.
//
// The user's cache folder has a JSON file for each folder of tests, so `--failed` works from any
// folder. It leaves out the suites that passed quickly:
//
//   { "compile big.c": { "milliseconds": 4012, "hasFailed": false } }

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { orUndefined, reasonOf } from "../files/errors.js";
import { cacheFolder, realPath } from "../files/paths.js";
import { groupBy } from "../plain/counting.js";
import { hashOf } from "../plain/hash.js";
import { memoized } from "../plain/memoized.js";
import type { LastRun } from "../run/check-suites.js";
import type { Filter } from "../run/find/pick.js";
import { bySuite, hasFailed, type Result } from "../run/results.js";
import type { Command } from "./flags.js";
import type { Options } from "./options.js";
import { note } from "./terminal.js";

/** A suite that takes less than this gains nothing from starting early. */
const SLOW_MILLISECONDS = 30;

type Records = Record<string, Partial<LastRun> | undefined>;

export class History {
  private readonly folder: string;
  private readonly recordsFor = memoized((folder: string) => read(this.fileFor(folder)));

  constructor(command: Command) {
    this.folder = cacheFolder(`${command}-runs`);
  }

  /** Returns the run's filter, with `--failed` added if it was given. */
  filterFor({ given, run: { filter } }: Options): Filter {
    if (!given.has("failed")) return filter;
    return { ...filter, hasFailed: ({ path, stage }) => this.lastRun(path, stage.name).hasFailed };
  }

  lastRun(path: string, stage: string): LastRun {
    return lastRunIn(this.recordsFor(dirname(path)), keyOf(path, stage));
  }

  /**
   * A suite that was only partly run keeps its duration and its failure, because the cases that did
   * not run may still fail.
   */
  record(results: readonly Result[]): void {
    try {
      for (const [folder, suites] of groupBy(bySuite(results), ([{ file }]) => dirname(file))) {
        // Read the file again, since another run may have written it meanwhile.
        const path = this.fileFor(resolve(folder));
        const records = read(path);
        const before = JSON.stringify(records);
        for (const results of suites) {
          const [{ file, stage, suite }] = results;
          const kept = lastRunIn(suite?.isPartial ? records : {}, keyOf(file, stage));
          const milliseconds = Math.round(Math.max(kept.milliseconds, suite?.milliseconds ?? 0));
          const now = { milliseconds, hasFailed: kept.hasFailed || results.some(hasFailed) };
          const isNotable = now.hasFailed || milliseconds >= SLOW_MILLISECONDS;
          records[keyOf(file, stage)] = isNotable ? now : undefined;
        }
        if (JSON.stringify(records) === before) continue;
        mkdirSync(this.folder, { recursive: true });
        writeFileSync(`${path}.${process.pid}`, JSON.stringify(records));
        renameSync(`${path}.${process.pid}`, path);
      }
    } catch (error) {
      if (results.some(hasFailed))
        note(
          `--failed will not know of this run: cannot write to ${this.folder}: ${reasonOf(error)}`,
        );
    }
  }

  /** Links are resolved, so that every route to a folder of tests gives the same file. */
  private fileFor(folder: string): string {
    const real = realPath(folder);
    return join(this.folder, `${hashOf(real).toString(36)}-${hashOf(real, 1).toString(36)}.json`);
  }
}

function keyOf(path: string, stage: string): string {
  return `${stage} ${basename(path)}`;
}

function read(path: string): Records {
  return { ...orUndefined(() => JSON.parse(readFileSync(path, "utf8"))) };
}

function lastRunIn(records: Records, key: string): LastRun {
  const { milliseconds, hasFailed } = records[key] ?? {};
  return {
    milliseconds: typeof milliseconds === "number" ? milliseconds : 0,
    hasFailed: hasFailed === true,
  };
}
