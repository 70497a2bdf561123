import { closeSync, constants, openSync, readSync } from "node:fs";

const START_BYTES = 256;

/** Returns a file's first few bytes, with one character for each. It reads no more than those. */
export function readStart(path: string): string {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const buffer = Buffer.alloc(START_BYTES);
    return buffer.toString("latin1", 0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}
