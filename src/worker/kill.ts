import { spawnSync } from "node:child_process";

export const HAS_PROCESS_GROUPS = process.platform !== "win32";

interface Process {
  readonly pid?: number;
}

/** Kills a worker and all that it has started. */
export function killGroup({ pid }: Process): void {
  if (pid === undefined) return;
  if (HAS_PROCESS_GROUPS) kill(-pid);
  else spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
}

/** As `killGroup`, but it also takes the time to find descendants that have left the groups. */
export function killTrees(workers: readonly Process[]): void {
  const roots = workers.flatMap(({ pid }) => pid ?? []);
  const descendants = HAS_PROCESS_GROUPS && roots.length > 0 ? descendantsOf(roots) : [];
  for (const worker of workers) killGroup(worker);
  for (const pid of descendants) {
    kill(-pid);
    kill(pid);
  }
}

function descendantsOf(roots: readonly number[]): number[] {
  const table =
    spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid="], { encoding: "utf8" }).stdout ?? "";
  const rows = [...table.matchAll(/(\d+) +(\d+)/g)];
  const family = new Set(roots);
  for (const member of family) {
    for (const [, pid, parent] of rows) if (Number(parent) === member) family.add(Number(pid));
  }
  return [...family].slice(roots.length);
}

function kill(target: number): void {
  try {
    process.kill(target, "SIGKILL");
  } catch {
    // It has ended already.
  }
}
