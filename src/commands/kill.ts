// Kills processes and their descendants. Everything is synchronous, so it can run as regtest exits.

import { type ChildProcess, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";

export const HAS_PROCESS_GROUPS = process.platform !== "win32";

const TASKKILL_MILLISECONDS = 5000;

interface Process {
  readonly pid?: number;
}

export function isAlive({ exitCode, signalCode }: ChildProcess): boolean {
  return exitCode === null && signalCode === null;
}

/**
 * Kills a worker and the processes it started: its process group, or its process tree on Windows.
 */
export function killGroup({ pid }: Process): void {
  if (pid === undefined) return;
  if (HAS_PROCESS_GROUPS) {
    killOne(-pid);
    return;
  }
  const options = { windowsHide: true, stdio: "ignore", timeout: TASKKILL_MILLISECONDS } as const;
  spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], options);
  // In case taskkill is missing or failed, kill the process directly. On Windows, that also ends
  // the children that it started with Node's `spawn`.
  killOne(pid);
}

/** Like `killGroup`, but slower: it also finds and kills descendants that have left the group. */
export function killTrees(workers: readonly Process[]): void {
  const roots = workers.flatMap(({ pid }) => pid ?? []);
  const descendants = HAS_PROCESS_GROUPS && roots.length > 0 ? descendantsOf(roots) : [];
  // Kill the parents first, so that they cannot react to their children's deaths. If the current
  // process is one of the targets, it must be killed last.
  const others = roots.filter((pid) => pid !== process.pid);
  for (const pid of [...others, ...descendants]) {
    killGroup({ pid });
    killOne(pid);
  }
  if (roots.includes(process.pid)) killGroup(process);
}

function descendantsOf(roots: readonly number[]): number[] {
  const hasProc =
    process.platform === "linux" && existsSync(`/proc/self/task/${process.pid}/children`);
  const childrenOf = hasProc ? childrenInProc : childrenByPs();
  const family = new Set(roots);
  for (const member of family) for (const child of childrenOf(member)) family.add(child);
  return [...family].slice(roots.length);
}

function childrenInProc(pid: number): number[] {
  try {
    return readdirSync(`/proc/${pid}/task`).flatMap((thread) => {
      const children = readFileSync(`/proc/${pid}/task/${thread}/children`, "latin1");
      return children.match(/\d+/g)?.map(Number) ?? [];
    });
  } catch {
    return [];
  }
}

function childrenByPs(): (pid: number) => number[] {
  const table = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid="], { encoding: "utf8" }).stdout;
  const rows = [...(table ?? "").matchAll(/(\d+) +(\d+)/g)];
  return (pid) =>
    rows.flatMap(([, child, parent]) => (Number(parent) === pid ? Number(child) : []));
}

function killOne(target: number): void {
  try {
    process.kill(target, "SIGKILL");
  } catch {
    // The process has already exited.
  }
}
