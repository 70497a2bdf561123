// Shows a long report through the pager that git would use.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { bytesOfText } from "../files/raw-bytes.js";
import { beforeInterrupt } from "./interrupt.js";
import { print } from "./terminal.js";

/** A shell's statuses for a program that it could not start, and cmd.exe's. */
const NOT_STARTED = [126, 127, 9009];

/** Where there is no pager, it prints the text itself. */
export async function page(text: string): Promise<void> {
  const command = pagerCommand();
  if (command === "" || command === "cat") return print(text);
  // With these, less shows colours, and leaves at once if the text fits the screen.
  const env = { LESS: "FRX", LV: "-c", ...process.env };
  const pager = spawn(command, { shell: true, env, stdio: ["pipe", "inherit", "inherit"] });
  pager.stdin.on("error", () => {}).end(bytesOfText(text));
  const ended = once(pager, "exit").catch(() => NOT_STARTED);
  // Ctrl-C is the pager's to handle. Leaving before it would leave it the shell's terminal.
  const outlast = async (): Promise<void> => {
    beforeInterrupt(outlast);
    await ended;
  };
  beforeInterrupt(outlast);
  const [status] = await ended;
  beforeInterrupt();
  if (NOT_STARTED.includes(status)) await print(text);
}

function pagerCommand(): string {
  const { GIT_PAGER, PAGER } = process.env;
  const ofGit = (): string | undefined =>
    spawnSync("git", ["config", "core.pager"], { encoding: "utf8" }).stdout?.trim() || undefined;
  const chosen = GIT_PAGER ?? ofGit() ?? PAGER;
  if (chosen !== undefined) return chosen;
  return spawnSync("less", ["--version"]).error ? "" : "less";
}
