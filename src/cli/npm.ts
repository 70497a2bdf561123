// Being run by npm.

import { UsageError } from "../harness/errors.js";
import { type Command, FLAGS, SHORTHANDS } from "./flags.js";

/** Whether an npm script starts this very command, and not something that runs it in turn. */
function isNpmScript(command: Command): boolean {
  const { npm_command: action = "", npm_lifecycle_script: script = "" } = process.env;
  return action !== "exec" && new RegExp(`(^|\\s)${command}(\\s|$)`).test(script);
}

/** Without `--`, npm keeps a flag for itself, and the whole suite would run as if none was given. */
export function refuseSwallowedFlags(command: Command): void {
  if (!isNpmScript(command)) return;
  const flags = [
    ...SHORTHANDS.keys(),
    "-u",
    "-t",
    "-j",
    ...Object.keys(FLAGS[command]).map((name) => `--${name}`),
  ];
  const swallowed = flags.find(
    (flag) => process.env[`npm_config_${flag.replace(/^-+/, "").replaceAll("-", "_")}`],
  );
  if (!swallowed) return;
  throw new UsageError(
    `npm kept ${swallowed} for itself. Put -- before it: npm run ${process.env.npm_lifecycle_event} -- ${swallowed}`,
  );
}

/** How the user starts the command, ready for arguments. */
export function howToRun(command: Command): string {
  if (isNpmScript(command) && process.env.npm_lifecycle_event === command)
    return `npm run ${command} --`;
  return process.env.npm_command ? `npx ${command}` : command;
}
