// Being run by npm.

import { UsageError } from "../files/errors.js";
import { type Command, FLAGS, SHORTHANDS } from "./flags.js";

/** An `.npmrc` may give these values for other tools. A bare flag comes as `true`. */
const ALSO_NPM_SETTINGS = ["--jobs", "--timeout", "--reporter", "--config"];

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
  const swallowed = flags.find((flag) => {
    // npm takes -to as short for a setting of its own.
    const setting =
      flag === "-to" && process.env.npm_config_token_description ? "token_description" : flag;
    const value = process.env[`npm_config_${setting.replace(/^-+/, "").replaceAll("-", "_")}`];
    return ALSO_NPM_SETTINGS.includes(flag) ? value === "true" : Boolean(value);
  });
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
