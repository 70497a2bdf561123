// A worker takes as long to start as all else takes to load. So the command starts one first of all,
// on a guess at which kind it will need.

import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { CONFIG_NAMES } from "../files/folders.js";
import type { Pool, Runtime } from "./pool.js";

let early: { readonly runtime: Runtime; readonly pool: Pool } | undefined;

export async function startWorkerEarly(args: readonly string[]): Promise<void> {
  const path = args.find((arg) => existsSync(arg)) ?? ".";
  const hasOwnCore =
    args.some((arg) => /^--(exec|config)/.test(arg)) || isUnderConfig(resolve(path));
  const runtime = hasOwnCore ? "processes" : "threads";
  early = { runtime, pool: await newPool(runtime) };
  early.pool.onceReady(runtime === "threads" ? inlineLess : optimizeLater);
}

/**
 * On Node 20, nearly half of a middling run's processor time goes to V8's optimizer, which copies
 * the scanner into every rule that calls it. This spares most of that. It waits for the thread to
 * say that it is ready, because a changed flag voids Node's cache of its own code.
 */
function inlineLess(): void {
  setV8Flag("--max-inlined-bytecode-size-cumulative=300");
}

/** Beside a user's core, most of our own code runs too seldom to repay the optimizer's share of the cores. */
function optimizeLater(): void {
  setV8Flag("--interrupt-budget=2000000");
}

function setV8Flag(flag: string): void {
  if (process.versions.node.startsWith("20."))
    process.getBuiltinModule("node:v8").setFlagsFromString(flag);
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
