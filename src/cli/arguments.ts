// Parses the command line with yargs, and builds the text of `--help`.

import yargs, { type Argv } from "yargs";
import { UsageError } from "../files/errors.js";
import { BASIC_CONSOLES, type Command, EXIT_STATUSES, FLAGS, SHORTHANDS, USAGE } from "./flags.js";
import { Given } from "./options.js";
import { refuseSwallowedFlags, withoutSeparator } from "./package-managers.js";

export function parseArguments(command: Command, args: readonly string[]): Given {
  refuseSwallowedFlags(command);
  const words = spellOut(command, withoutSeparator(command, args));
  // Most runs have no flag, and are a tenth quicker for not loading yargs.
  const hasFlags = words.some((word) => word.startsWith("-"));
  return new Given(hasFlags ? parserOf(command).parseSync(words) : { _: words });
}

export async function helpFor(command: Command, hasBasic: boolean): Promise<string> {
  const parser = parserOf(command);
  if (hasBasic && command === "regtest")
    parser.describe("console", `${FLAGS.regtest.console?.describe}; ${BASIC_CONSOLES}`);
  const help = await parser.usage(USAGE[command]).epilog(EXIT_STATUSES).wrap(100).getHelp();
  return help.replace(/ *\[(boolean|string)\]$/gm, "").replace(/\n\n(?= )/g, "\n");
}

function parserOf(command: Command): Argv {
  return yargs([])
    .parserConfiguration({
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "nargs-eats-options": true,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .locale("en")
    .updateStrings({
      "Arguments %s and %s are mutually exclusive": "--%s cannot be used with --%s",
    })
    .help(false)
    .version(false)
    .options(FLAGS[command])
    .strictOptions()
    .fail((message) => {
      throw new UsageError(`${reword(message)}; ${command} --help lists the flags`);
    });
}

/** Expands shorthands such as `-tp` to their long forms, before yargs splits them into letters. */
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
  const [, flag, needed] = /^Missing dependent arguments:\s*(\S+) -> (\S+)/.exec(message) ?? [];
  if (flag) return `--${flag} needs --${needed}`;
  const [, complaint, names = ""] =
    /^(Unknown|Not enough) arguments?(?: following)?: (.*)$/.exec(message) ?? [];
  const flags = names
    .split(", ")
    .map((name) => (name.length > 1 ? `--${name}` : `-${name}`))
    .join(", ");
  if (!complaint) return message;
  return complaint === "Unknown" ? `unknown flag ${flags}` : `${flags} needs a value`;
}
