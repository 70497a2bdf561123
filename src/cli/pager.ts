// Shows a long report through the pager that git would use.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { bytesOfText } from "../files/raw-bytes.js";
import { beforeInterrupt } from "./interrupt.js";
import { print } from "./terminal.js";

/** The values that git's config reads as true. `FALSE`, below, has those that it reads as false. */
const TRUE = /^(true|yes|on|[1-9]\d*)$/i;
const FALSE = /^(false|no|off|0|)$/i;

/**
 * Shows text in the pager, or prints it directly if there is no pager or the pager fails. Any
 * non-zero exit code counts as failure, because no particular code means "could not start": cmd.exe
 * returns a plain 1 for an unknown command.
 */
export async function page(text: string): Promise<void> {
  const command = pagerCommand();
  if (command === "" || command === "cat") return print(text);
  // These defaults make `less` show colours, and exit at once if the text fits on the screen.
  const env = { LESS: "FRX", LV: "-c", ...process.env };
  const pager = spawn(command, { shell: true, env, stdio: ["pipe", "inherit", "inherit"] });
  pager.stdin.on("error", () => {}).end(bytesOfText(text));
  const ended = once(pager, "exit").catch(() => [1]);
  // Let the pager handle Ctrl-C, and wait for it to exit. If regtest exited first, the pager and
  // the user's shell would both be reading from the terminal.
  const outlast = async (): Promise<void> => {
    beforeInterrupt(outlast);
    await ended;
  };
  beforeInterrupt(outlast);
  const [status] = await ended;
  beforeInterrupt();
  if (status) await print(text);
}

/**
 * Returns the pager command that `git diff` would use, or "" for none.
 *
 * `pager.diff` may be set several times. Each value is a boolean, or a command that overrides
 * `core.pager`. As in git, the last value decides whether to page, and the last command is used
 * even if `true` comes after it.
 */
function pagerCommand(): string {
  const ask = (...args: string[]): string | undefined => {
    const { status, stdout } = spawnSync("git", args, { encoding: "utf8" });
    return status === 0 ? stdout.trim() : undefined;
  };
  // git lists each setting as "KEY\nVALUE\0", or as "KEY\0" if it has no value, which means true.
  const settings = ask("config", "-z", "--get-regexp", "^pager\\.diff$") ?? "";
  const values = Array.from(settings.matchAll(/diff(?:\n(.*?))?\0/gs), (each) => each[1] ?? "true");
  if (FALSE.test(values.at(-1) ?? "true")) return "";
  const own = values.findLast((value) => !TRUE.test(value) && !FALSE.test(value));
  const { GIT_PAGER, PAGER } = process.env;
  return (
    ask(...(own ? ["-c", `core.pager=${own}`] : []), "var", "GIT_PAGER") ?? GIT_PAGER ?? PAGER ?? ""
  );
}
