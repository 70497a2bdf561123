// The keys that `--watch` takes between runs, and how each changes the next run.

import { UsageError } from "../../files/errors.js";
import { displayPath } from "../../files/paths.js";
import { withSuites } from "../../run/run.js";
import { ask, CTRL_D } from "../keys.js";
import { type Options, optionsOf } from "../options.js";

/** What the keys have asked for so far. A filter stays until another key changes it. */
export interface Choices {
  readonly grep: readonly string[];
  /** Selects the test files whose path contains this text. */
  readonly path: string;
  readonly isOnlyFailed: boolean;
  /** A flag to add to the next run only. */
  readonly once?: "update" | "review";
}

export type Choose = (now: Choices) => Promise<Choices> | Choices | "quit";

interface Action {
  readonly keys: readonly string[];
  readonly help: string;
  /** True if `memtest`, which updates nothing, does not have this key. */
  readonly writes?: true;
  readonly choose: Choose;
}

const ACTIONS: readonly Action[] = [
  { keys: ["\r", "\n", "r"], help: "Enter  run again", choose: (now) => now },
  {
    keys: ["u"],
    help: "u      update the goldens of the selected cases",
    writes: true,
    choose: (now) => ({ ...now, once: "update" }),
  },
  {
    keys: ["i"],
    help: "i      review the changes, and accept or reject each",
    writes: true,
    choose: (now) => ({ ...now, once: "review" }),
  },
  {
    keys: ["f"],
    help: "f      run only the files that failed, until they pass",
    choose: (now) => ({ ...now, isOnlyFailed: true }),
  },
  {
    keys: ["a"],
    help: "a      run all the cases, with no filter",
    choose: () => ({ grep: [], path: "", isOnlyFailed: false }),
  },
  {
    keys: ["t"],
    help: "t      filter by a case's input or name",
    async choose(now) {
      const pattern = await ask("Inputs or names that match (a regular expression): ");
      return { ...now, grep: pattern ? [pattern] : [] };
    },
  },
  {
    keys: ["p"],
    help: "p      filter by a test file's path",
    choose: async (now) => ({ ...now, path: (await ask("Paths that contain: ")).trim() }),
  },
  { keys: ["q", CTRL_D], help: "q      quit", choose: () => "quit" },
];

export function actionsFor({ command }: Options): Action[] {
  return ACTIONS.filter(({ writes }) => !writes || command === "regtest");
}

/** Returns the line that is shown while waiting. It names the filters, so none is forgotten. */
export function hintFor({ command }: Options, { grep, path, isOnlyFailed }: Choices): string {
  const filters = [
    isOnlyFailed && "files that failed",
    path && `paths with "${path}"`,
    grep.length > 0 && `inputs that match ${grep.join(" or ")}`,
  ].filter(Boolean);
  const update = command === "regtest" ? " u to update," : "";
  return filters.length > 0
    ? `Watching only ${filters.join(", and ")}. Press a for all, h for help, q to quit.`
    : `Watching for changes. Press Enter to run again,${update} h for help, q to quit.`;
}

/** Returns the options of the command line that would ask for these choices. */
export async function optionsFor(options: Options, choices: Choices): Promise<Options> {
  const { grep, path, isOnlyFailed: failed, once } = choices;
  const flags = {
    grep: grep.length > 0 ? grep : undefined,
    failed,
    ...(once && { update: once === "update", review: once === "review" }),
  };
  const whole = optionsOf(options.command, options.given.with(flags));
  if (!path) return whole;
  const suites = await withSuites(whole.run, async (all) => all);
  const named = suites.flatMap(({ path: file, lines }) => {
    const name = displayPath(file);
    if (!name.toLowerCase().includes(path.toLowerCase())) return [];
    return lines?.map((line) => `${name}:${line}`) ?? name;
  });
  const paths = [...new Set(named)];
  if (paths.length === 0) throw new UsageError(`no case selected: no path contains "${path}"`);
  return optionsOf(options.command, options.given.with(flags, paths));
}
