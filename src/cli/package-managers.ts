// Deals with the ways in which npm, pnpm and yarn start regtest and pass arguments to it.

import { UsageError } from "../files/errors.js";
import { type Command, FLAGS, SHORTHANDS } from "./flags.js";

/**
 * npm turns both command-line flags and `.npmrc` settings into `npm_config_*` variables. These
 * names are also used in `.npmrc` files, so `npm_config_jobs=4` does not prove that the user typed
 * `--jobs`. Only the value `true` counts as proof: npm sets that for a flag with no value.
 */
const ALSO_NPM_SETTINGS = ["--jobs", "--timeout", "--reporter", "--config"];

/**
 * Flags that npm reads as abbreviations of its own settings. For example, `--update` sets npm's
 * `update-notifier`, so that is the environment variable to check.
 */
const TAKEN_FOR: Readonly<Record<string, string>> = {
  "-to": "token_description",
  "--update": "update_notifier",
};

function packageManager(): string | undefined {
  return /^(pnpm|yarn|npm)\//.exec(process.env.npm_config_user_agent ?? "")?.[1];
}

/**
 * True if a script in `package.json` starts this command directly, rather than through another
 * program.
 */
function isScript(command: Command): boolean {
  const { npm_command: action = "", npm_lifecycle_script: script = "" } = process.env;
  return action !== "exec" && new RegExp(`(^|\\s)${command}(\\s|$)`).test(script);
}

/**
 * Removes the first `--` from the arguments of a pnpm script. People type it because npm needs it
 * before a script's flags, but pnpm passes it on, which would turn the flags into paths.
 */
export function withoutSeparator(command: Command, args: readonly string[]): readonly string[] {
  const at = args.indexOf("--");
  return packageManager() === "pnpm" && isScript(command) && at >= 0 ? args.toSpliced(at, 1) : args;
}

/**
 * Throws if npm has swallowed a flag that was meant for regtest. In `npm run regtest --failed`,
 * which lacks a `--`, npm turns the flag into an `npm_config_*` environment variable. Without this
 * check, every suite would run as if no flag had been given.
 */
export function refuseSwallowedFlags(command: Command): void {
  if (!isScript(command) || (packageManager() ?? "npm") !== "npm") return;
  const flags = [
    ...SHORTHANDS.keys(),
    "-u",
    "-t",
    "-j",
    ...Object.keys(FLAGS[command]).map((name) => `--${name}`),
  ];
  const settingOf = (name = ""): string | undefined =>
    process.env[`npm_config_${name.replace(/^-+/, "").replaceAll("-", "_")}`];
  const swallowed = flags.find((flag) => {
    if (ALSO_NPM_SETTINGS.includes(flag)) return settingOf(flag) === "true";
    const other = settingOf(TAKEN_FOR[flag]);
    return Boolean(settingOf(flag)) || (Boolean(other) && other !== "false");
  });
  if (!swallowed) return;
  throw new UsageError(
    `npm kept ${swallowed} for itself. Put -- before it: npm run ${process.env.npm_lifecycle_event} -- ${swallowed}`,
  );
}

/**
 * Returns the way the user started regtest, such as `npx regtest` or `npm run regtest --`. Reports
 * append arguments to it when they suggest a command.
 */
export function howToRun(command: Command): string {
  const manager = packageManager() ?? (process.env.npm_command && "npm");
  if (!manager) return command;
  const isOwnScript = isScript(command) && process.env.npm_lifecycle_event === command;
  if (manager === "npm") return isOwnScript ? `npm run ${command} --` : `npx ${command}`;
  return `${manager} ${isOwnScript || manager === "yarn" ? "run" : "exec"} ${command}`;
}
