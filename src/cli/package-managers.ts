import { UsageError } from "../files/errors.js";
import { type Command, FLAGS, SHORTHANDS } from "./flags.js";

/** An `.npmrc` may give these values for other tools. A bare flag comes as `true`. */
const ALSO_NPM_SETTINGS = ["--jobs", "--timeout", "--reporter", "--config"];

/** npm takes these for the start of a setting of its own, and sets that. */
const TAKEN_FOR: Readonly<Record<string, string>> = {
  "-to": "token_description",
  "--update": "update_notifier",
};

function packageManager(): string | undefined {
  return /^(pnpm|yarn|npm)\//.exec(process.env.npm_config_user_agent ?? "")?.[1];
}

/** Whether a script of the package starts this very command, and not something that runs it in turn. */
function isScript(command: Command): boolean {
  const { npm_command: action = "", npm_lifecycle_script: script = "" } = process.env;
  return action !== "exec" && new RegExp(`(^|\\s)${command}(\\s|$)`).test(script);
}

/** npm needs a `--` before a script's flags, so people type it. pnpm passes it on. */
export function withoutSeparator(command: Command, args: readonly string[]): readonly string[] {
  const at = args.indexOf("--");
  return packageManager() === "pnpm" && isScript(command) && at >= 0 ? args.toSpliced(at, 1) : args;
}

/** Without `--`, npm keeps a flag for itself, and the whole suite would run as if none was given. */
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

/** How the user starts the command, ready for arguments. */
export function howToRun(command: Command): string {
  const manager = packageManager() ?? (process.env.npm_command && "npm");
  if (!manager) return command;
  const isOwnScript = isScript(command) && process.env.npm_lifecycle_event === command;
  if (manager === "npm") return isOwnScript ? `npm run ${command} --` : `npx ${command}`;
  return `${manager} ${isOwnScript || manager === "yarn" ? "run" : "exec"} ${command}`;
}
