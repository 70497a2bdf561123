// Has Linux pass for Alpine, whose shell and tools are BusyBox's.

import { spawnSync } from "node:child_process";
import { mkdtempSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Those that regtest starts for itself, and those that the tests use most. */
const TOOLS = ["sh", "ash", "cat", "dd", "env", "head", "mkfifo", "sleep", "tr", "wc"];
const BUSYBOX = spawnSync("sh", ["-c", "command -v busybox"], { encoding: "utf8" }).stdout?.trim();

export const HAS_BUSYBOX = process.platform === "linux" && Boolean(BUSYBOX);
export const PRELOAD = fileURLToPath(new URL("busybox.cjs", import.meta.url));

/** The variables with which every Node process uses BusyBox. */
export function busyBoxVariables() {
  const links = mkdtempSync(join(process.env.SCRATCH, "busybox-"));
  for (const tool of TOOLS) symlinkSync(BUSYBOX, join(links, tool));
  return {
    BUSYBOX_LINKS: links,
    PATH: `${links}:${process.env.PATH}`,
    NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)} ${process.env.NODE_OPTIONS ?? ""}`,
  };
}
