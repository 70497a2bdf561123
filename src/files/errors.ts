import { getSystemErrorMap } from "node:util";

/** The run cannot go ahead: a bad flag, config or path, or nothing selected. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** One file cannot be read, checked or written. The other files go on. */
export class FileError extends Error {
  override name = "FileError";
}

/** The cause in plain words, such as `permission denied`. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno && getSystemErrorMap().get(errno)?.[1]) || error.message;
}

/** For a question that is answered with an error where the answer is no: a file is not there, say. */
export function orUndefined<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}
