// Reads the output of other processes through a named pipe (FIFO). Node's own pipes will not do:
// they are really sockets, and on Linux a program cannot open a socket as `/dev/stdout`.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import { locateTool } from "../programs.js";

const BUFFER = Buffer.allocUnsafeSlow(64 * 1024);
/**
 * The most times that `drain` reads from the pipe. That is more than enough to empty a full pipe,
 * so if data is still coming afterwards, some process must still be writing.
 */
const MOST_READS = 32;

/** Creates named pipes in `folder`. Returns false if the system cannot create them. */
export function makeNamedPipes(folder: string, names: readonly string[]): boolean {
  return spawnSync(locateTool("mkfifo"), names, { cwd: folder, stdio: "ignore" }).status === 0;
}

export class OutputPipe {
  onData: ((chunk: Buffer) => void) | undefined;
  private readonly reader: number;
  private readonly socket: Socket;
  /** A write end that regtest keeps open, so the reader sees no end-of-file between commands. */
  private writer: number | undefined;

  constructor(readonly path: string) {
    this.reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.writer = openSync(path, constants.O_WRONLY);
    this.socket = new Socket({ fd: this.reader, writable: false });
    this.socket.on("data", (chunk) => this.onData?.(chunk)).unref();
  }

  /**
   * Passes any remaining data to `onData`. Returns true if no other process has the pipe open for
   * writing, in which case it can be reused for another command.
   */
  drain(): boolean {
    if (this.writer === undefined) return false;
    closeSync(this.writer);
    this.writer = undefined;
    try {
      for (let reads = 0; reads < MOST_READS && this.writer === undefined; reads++) {
        const length = readSync(this.reader, BUFFER);
        if (length > 0) this.onData?.(Buffer.from(BUFFER.subarray(0, length)));
        else this.writer = openSync(this.path, constants.O_WRONLY);
      }
    } catch {
      // The read would block: the pipe is empty, but another process still has it open for writing.
    }
    return this.writer !== undefined;
  }

  /**
   * Waits up to `milliseconds` for all writers to close the pipe, and returns true if they do. If
   * one does not, its further output is still read, but discarded, so that it does not die of
   * SIGPIPE.
   */
  async close(milliseconds: number): Promise<boolean> {
    if (this.drain()) {
      closeSync(this.writer ?? -1);
      this.socket.destroy();
      return true;
    }
    const timer = new AbortController();
    const hasEnded = await Promise.race([
      this.socket.readableEnded || once(this.socket, "end"),
      setTimeout(milliseconds, false, { signal: timer.signal }),
    ]);
    timer.abort();
    this.onData = undefined;
    return hasEnded !== false;
  }
}
