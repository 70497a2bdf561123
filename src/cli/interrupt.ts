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
