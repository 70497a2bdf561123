import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { INTERRUPTED } from "./exit-status.js";

let lastWords: (() => Promise<void>) | undefined;

/** Exiting, unlike dying of the signal, gives the pools the chance to kill their workers. */
export function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, interrupt);
}

/** Has an interrupt wait for `action`, until this is called again without one. */
export function beforeInterrupt(action?: () => Promise<void>): void {
  lastWords = action;
}

/** A second interrupt does not wait. */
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
 * Runs synchronous work that may take long, such as sorting changes, so that Ctrl-C can stop it.
 * A signal's listener runs only when the event loop is free, but `vm` can break off running code.
 * The work is stopped without its `finally` blocks, so it must clean up in an `exit` listener.
 */
export async function interruptibly<T>(work: () => T): Promise<T> {
  // `vm` takes the SIGINT listeners off while it runs, which would lose a signal that is already
  // waiting. The event loop polls for signals between two immediates.
  await setImmediate();
  await setImmediate();
  try {
    return runInNewContext("work()", { work }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
    return interrupt();
  }
}

/** The items of a generator that may take long to make each one. */
export async function* eachInterruptibly<T>(items: Iterable<T>): AsyncIterable<T> {
  const iterator = items[Symbol.iterator]();
  for (;;) {
    const next = await interruptibly(() => iterator.next());
    if (next.done) return;
    yield next.value;
  }
}
