// From the command line to what is asked for.

import yargs from "yargs";
import { UsageError } from "../files/errors.js";
import { type Command, EXIT_STATUSES, FLAGS, type FlagName, SHORTHANDS, USAGE } from "./flags.js";
import { Given, type Options, optionsOf } from "./options.js";
import { refuseSwallowedFlags, withoutSeparator } from "./package-managers.js";

/** What `git describe` gave, or the package's version. The build fills it in. */
declare const BUILD_VERSION: string;

export type Invocation =
  | { readonly mode: "print"; readonly text: string }
  | { readonly mode: "batch"; readonly options: Options }
  | { readonly mode: "diff"; readonly options: Options; readonly base: string }
  | { readonly mode: "console"; readonly options: Options; readonly stage: string }
  | {
      readonly mode: "transcript";
      readonly options: Options;
      readonly file: string;
      readonly view: "first" | "second";
    }
  | {
      readonly mode: "shrink";
      readonly options: Options;
      readonly target: string;
      readonly match?: RegExp;
    };

const CORE_FLAGS: readonly FlagName[] = ["config", "exec", "timeout", "jobs", "inspect"];

export async function parseArguments(
  command: Command,
  args: readonly string[],
): Promise<Invocation> {
  refuseSwallowedFlags(command);
  const parser = yargs(spellOut(command, withoutSeparator(command, args)))
    .parserConfiguration({
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "nargs-eats-options": true,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .locale("en")
    .help(false)
    .version(false)
    .options(FLAGS[command])
    .strictOptions()
    .fail((message) => {
      throw new UsageError(`${reword(message)}; ${command} --help lists the flags`);
    });
  const given = new Given(parser.parseSync());

  if (given.has("help")) {
    const help = await parser.usage(USAGE[command]).epilog(EXIT_STATUSES).wrap(100).getHelp();
    return {
      mode: "print",
      text: help.replace(/ *\[(boolean|string)\]$/gm, "").replace(/\n\n(?= )/g, "\n"),
    };
  }
  if (given.has("version")) return { mode: "print", text: BUILD_VERSION };
  return chooseMode(given, optionsOf(command, given));
}

function chooseMode(given: Given, options: Options): Invocation {
  const base = given.text("diff");
  if (base !== undefined) {
    refuseOthers(given, "--diff", ["diff", "accept", "reporter", "full", "ignore-space"], []);
    return { mode: "diff", options, base };
  }
  const stage = given.text("console");
  if (stage !== undefined) {
    refuseOthers(given, "a console", ["console", ...CORE_FLAGS]);
    return { mode: "console", options, stage };
  }
  for (const [view, flag, short] of [
    ["first", "transcript", "-t"],
    ["second", "transcript-out", "-to"],
  ] as const) {
    const file = given.text(flag);
    if (file === undefined) continue;
    refuseOthers(given, short, [flag, "stage", "golden", ...CORE_FLAGS]);
    return { mode: "transcript", options, file, view };
  }
  const target = given.text("shrink");
  if (target === undefined) return { mode: "batch", options };
  refuseOthers(given, "--shrink", ["shrink", "match", "stage", "golden", ...CORE_FLAGS]);
  return { mode: "shrink", options, target, match: given.regex("match") };
}

function refuseOthers(
  given: Given,
  mode: string,
  allowed: readonly FlagName[],
  paths = given.paths,
): void {
  const names = Object.keys(FLAGS.regtest) as FlagName[];
  const flag = names.find((name) => given.has(name) && !allowed.includes(name));
  const extra = flag ? `--${flag}` : paths[0];
  if (extra !== undefined) throw new UsageError(`${extra} cannot be used with ${mode}`);
}

function spellOut(command: Command, args: readonly string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, index) => {
    const isValue = ["-g", "--grep", "--match"].includes(args[index - 1] ?? "");
    if (command !== "regtest" || index >= end || isValue || !/^-t[a-z]$/.test(arg)) return arg;
    const long = SHORTHANDS.get(arg);
    if (long) return long;
    throw new UsageError(`unknown flag ${arg}; it could be ${[...SHORTHANDS.keys()].join(", ")}`);
  });
}

function reword(message: string): string {
  const [, complaint, names = ""] =
    /^(Unknown|Not enough) arguments?(?: following)?: (.*)$/.exec(message) ?? [];
  const flags = names
    .split(", ")
    .map((name) => (name.length > 1 ? `--${name}` : `-${name}`))
    .join(", ");
  if (!complaint) return message;
  return complaint === "Unknown" ? `unknown flag ${flags}` : `${flags} needs a value`;
}
