import { getSystemErrorMap } from "node:util";

/** An error that stops the whole run: a bad flag, config or path, or no tests selected. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** A failure to read, check or write one file. The run continues with the other files. */
export class FileError extends Error {
  override name = "FileError";
}

/** Returns the cause of an error in plain words, such as `permission denied`. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno && getSystemErrorMap().get(errno)?.[1]) || error.message;
}

/** Calls `ask` and returns its result, or undefined if it throws (for a missing file, say). */
export function orUndefined<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}
