// Shows a long report through the pager that git would use.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { bytesOfText } from "../files/raw-bytes.js";
import { beforeInterrupt } from "./interrupt.js";
import { print } from "./terminal.js";

/** Where there is no pager, or it fails, this prints the text itself. No status tells that one has not started: cmd.exe gives 1. */
export async function page(text: string): Promise<void> {
  const command = pagerCommand();
  if (command === "" || command === "cat") return print(text);
  // With these, less shows colours, and leaves at once if the text fits the screen.
  const env = { LESS: "FRX", LV: "-c", ...process.env };
  const pager = spawn(command, { shell: true, env, stdio: ["pipe", "inherit", "inherit"] });
  pager.stdin.on("error", () => {}).end(bytesOfText(text));
  const ended = once(pager, "exit").catch(() => [1]);
  // Ctrl-C is the pager's to handle. Leaving before it would leave it the shell's terminal.
  const outlast = async (): Promise<void> => {
    beforeInterrupt(outlast);
    await ended;
  };
  beforeInterrupt(outlast);
  const [status] = await ended;
  beforeInterrupt();
  if (status) await print(text);
}

/** `pager.diff` is a switch, or a command that goes before `core.pager`. */
function pagerCommand(): string {
  const ask = (...args: string[]): string | undefined => {
    const { status, stdout } = spawnSync("git", args, { encoding: "utf8" });
    return status === 0 ? stdout.trim() : undefined;
  };
  const isOn = ask("config", "--type=bool", "pager.diff");
  if (isOn === "false") return "";
  const own = isOn === undefined ? ask("config", "pager.diff") : undefined;
  const { GIT_PAGER, PAGER } = process.env;
  return (
    ask(...(own ? ["-c", `core.pager=${own}`] : []), "var", "GIT_PAGER") ?? GIT_PAGER ?? PAGER ?? ""
  );
}
