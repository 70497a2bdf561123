// Starts the first worker early. Starting a worker takes about as long as loading the rest of
// regtest, so doing both at once makes a small run about 10% faster. The arguments have not been
// parsed yet, so whether a thread or a process is needed has to be guessed.

import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { CONFIG_NAMES } from "../files/names.js";
import type { Pool, Runtime } from "./pool.js";

export interface EarlyPool {
  readonly runtime: Runtime;
  readonly pool: Pool;
}

let early: EarlyPool | undefined;

export async function startWorkerEarly(args: readonly string[]): Promise<EarlyPool | undefined> {
  if (args.some((arg) => /^(--diff|--version$|-v$)/.test(arg))) return undefined;
  const path = args.find((arg) => existsSync(arg)) ?? ".";
  const hasOwnCore =
    args.some((arg) => /^--(exec|config)/.test(arg)) || isUnderConfig(resolve(path));
  const runtime = hasOwnCore ? "processes" : "threads";
  return { runtime, pool: await newPool(runtime) };
}

/** Takes the result of `startWorkerEarly`, which another bundle has called. */
export function offerPool(pool: EarlyPool | undefined): void {
  early = pool;
}

/**
 * Returns a pool of threads or of processes, as `runtime` says. The first call reuses the pool that
 * was started while regtest was loading, if that is the right kind. Later calls always get a new
 * pool, because the code under test may have changed since the old one loaded it.
 */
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
