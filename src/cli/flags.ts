// Defines the flags of `regtest` and `memtest`, as yargs options.

import type { Options } from "yargs";

export type Command = "regtest" | "memtest";

const valued = (describe: string): Options => ({ type: "string", nargs: 1, describe });
const toggle = (describe: string): Options => ({ type: "boolean", describe });

function inGroup<Name extends string>(
  group: string,
  flags: Record<Name, Options>,
): Record<Name, Options> {
  for (const flag of Object.values<Options>(flags)) flag.group = group;
  return flags;
}

const SELECTING = inGroup("Selecting:", {
  grep: { alias: "g", ...valued("REGEX: only cases whose input or name matches; may be repeated") },
  stage: valued("NAME: only this stage; may be repeated"),
  failed: toggle("only the files that failed last time"),
  shard: valued("I/N: this part of the files, for a CI matrix"),
  list: toggle("print the selected cases and their goldens, and run nothing"),
  bail: { conflicts: "accept", ...toggle("stop at the first failing file") },
  watch: {
    conflicts: ["review", "accept"],
    ...toggle("run again when a file changes or a key is pressed"),
  },
});

const RUNNING = inGroup("Running:", {
  jobs: { alias: "j", ...valued("N: workers (default: the available cores)") },
  timeout: valued("SECONDS for one case or command (default: 10)"),
  "ignore-space": { alias: "w", ...toggle("ignore white space inside lines, as diff -w does") },
  reporter: valued(
    "NAME[=FILE]: pretty, json, junit, tap, github, html, markdown or patch; may be repeated",
  ),
  full: toggle("show every failure with its whole diff, every golden, and the slowest files"),
  config: valued("FILE (default: the nearest regtest.config.*)"),
  exec: valued("'CMD {file}': test this program, on the named files or in place of every stage"),
  golden: {
    implies: "exec",
    ...valued("TEMPLATE: where --exec keeps a named file's golden (default: {file}.txt)"),
  },
});

const REPEATING = inGroup("Running:", {
  repeat: valued("N: run N times in shuffled order, and fail what varies"),
  seed: { implies: "repeat", ...valued("S: replay the orders of a --repeat") },
});

const UPDATING = inGroup("Updating:", {
  update: {
    alias: "u",
    conflicts: ["review", "accept"],
    ...toggle("write new and changed goldens"),
  },
  accept: valued("ID[,ID...]: update the cases that have only these kinds of change"),
  review: {
    conflicts: "accept",
    ...toggle("step through the kinds of change, and accept or reject each"),
  },
  prune: toggle("delete orphan goldens"),
});

const PROBING = inGroup("Probing:", {
  transcript: { alias: "t", ...valued("FILE: print its transcript; -to FILE, its second view") },
  "transcript-out": { ...valued(""), hidden: true },
  console: valued("STAGE: type cases by hand"),
  shrink: valued("FILE[:LINE]: print a smallest input that fails as this case does"),
  match: { implies: "shrink", ...valued("REGEX: have --shrink keep an output that matches") },
  inspect: {
    conflicts: ["repeat", "exec"],
    ...toggle("run in one worker that waits for a debugger, with no timeout"),
  },
});

const COMPARING = inGroup("For goldens that another runner keeps:", {
  diff: valued(
    "REV, A..B or A...B [path ...], or OLD NEW: report the kinds of change in git, or between two folders",
  ),
});

const ABOUT = inGroup("About:", {
  version: { alias: "v", ...toggle("print the version") },
  help: { alias: ["h", "?"], ...toggle("print this help") },
});

const ALL = {
  ...UPDATING,
  ...SELECTING,
  ...RUNNING,
  ...REPEATING,
  ...PROBING,
  ...COMPARING,
  ...ABOUT,
};

export type FlagName = keyof typeof ALL;

export const FLAGS: Record<Command, Partial<Record<FlagName, Options>>> = {
  regtest: ALL,
  memtest: { ...SELECTING, ...RUNNING, ...ABOUT },
};

export const USAGE: Record<Command, string> = {
  regtest:
    "regtest [path ...] [flags]\n\nChecks every suite file below the paths (default: this folder) against its goldens. FILE:LINE picks one case.",
  memtest:
    "memtest [path ...] [flags]\n\nChecks every suite file below the paths (default: this folder) for wrong results and for memory leaks.",
};

export const BASIC_CONSOLES =
  "-tp, -te, -tt, -tc and -tr are the consoles of the built-in BASIC: its parser, expression, translator, encoder and recreator";

export const EXIT_STATUSES = "Exit status: 0 passed, 1 failed, 2 could not run, 130 interrupted.";

/**
 * Short flags that have two letters. yargs would read `-tp` as `-t -p`, so each is replaced by its
 * long form before parsing.
 */
export const SHORTHANDS: ReadonlyMap<string, string> = new Map([
  ["-to", "--transcript-out"],
  ["-tp", "--console=parser"],
  ["-te", "--console=expression"],
  ["-tt", "--console=translator"],
  ["-tc", "--console=encoder"],
  ["-tr", "--console=recreator"],
]);
