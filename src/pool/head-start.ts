// A worker takes as long to start as all else takes to load. So the command starts one first of all,
// on a guess at which kind it will need. That takes a tenth off a small run.

import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { CONFIG_NAMES } from "../files/folders.js";
import type { Pool, Runtime } from "./pool.js";

let early: { readonly runtime: Runtime; readonly pool: Pool } | undefined;

export async function startWorkerEarly(args: readonly string[]): Promise<void> {
  if (args.some((arg) => arg.startsWith("--diff"))) return;
  const path = args.find((arg) => existsSync(arg)) ?? ".";
  const hasOwnCore =
    args.some((arg) => /^--(exec|config)/.test(arg)) || isUnderConfig(resolve(path));
  const runtime = hasOwnCore ? "processes" : "threads";
  early = { runtime, pool: await newPool(runtime) };
}

/** The early pool serves once: the core that it holds may go stale. */
export async function poolOf(runtime: Runtime): Promise<Pool> {
  const guess = early;
  early = undefined;
  if (guess?.runtime === runtime) return guess.pool;
  void guess?.pool.close();
  return newPool(runtime);
}

async function newPool(runtime: Runtime): Promise<Pool> {
  return runtime === "threads"
    ? (await import("./threads.js")).threadPool()
    : new (await import("./processes.js")).ProcessPool();
}

function isUnderConfig(path: string): boolean {
  if (CONFIG_NAMES.some((name) => existsSync(join(path, name)))) return true;
  return dirname(path) !== path && isUnderConfig(dirname(path));
}
