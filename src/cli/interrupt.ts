// Handles Ctrl-C and other termination signals, including during long synchronous work.

import { setImmediate } from "node:timers/promises";
import { createContext, runInContext } from "node:vm";
import { INTERRUPTED } from "./exit-status.js";

let lastWords: (() => Promise<void>) | undefined;
/** The context through which `interruptibly` calls its work. It takes a millisecond to make. */
let context: { work?: () => unknown } | undefined;

/**
 * Makes termination signals end regtest through `process.exit`. Dying of the signal would skip the
 * `exit` listeners, in which the worker pools kill their processes.
 */
export function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, interrupt);
}

/**
 * Registers an action that an interrupt runs, and waits for, before regtest exits. Call this with
 * no argument to remove the action.
 */
export function beforeInterrupt(action?: () => Promise<void>): void {
  lastWords = action;
}

/** Runs the action from `beforeInterrupt`, then exits. A second interrupt exits immediately. */
export async function interrupt(): Promise<never> {
  const action = lastWords;
  lastWords = undefined;
  try {
    await action?.();
  } finally {
    process.exit(INTERRUPTED);
  }
}

/**
 * Runs slow synchronous work, such as sorting changes into kinds, in a way that Ctrl-C can stop. A
 * signal listener runs only when the event loop is free, but Node's `vm` module can abort running
 * code. Aborting skips `finally` blocks, so the work must do any cleanup in an `exit` listener.
 */
export async function interruptibly<T>(work: () => T): Promise<T> {
  // `vm` removes the SIGINT listeners while it runs, so a signal that is already pending would be
  // lost. Waiting for two immediates makes the event loop deliver any pending signal first.
  await setImmediate();
  await setImmediate();
  try {
    context ??= createContext();
    context.work = work;
    return runInContext("work()", context, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
    return interrupt();
  }
}

/** Yields the items of a slow generator, and lets Ctrl-C stop it while it computes an item. */
export async function* eachInterruptibly<T>(items: Iterable<T>): AsyncIterable<T> {
  const iterator = items[Symbol.iterator]();
  for (;;) {
    const next = await interruptibly(() => iterator.next());
    if (next.done) return;
    yield next.value;
  }
}
