// A named pipe for the output of other processes. Node's own pipes are sockets, and on Linux a
// program cannot open a socket as /dev/stdout.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import { locateTool } from "../programs.js";

const BUFFER = Buffer.allocUnsafeSlow(64 * 1024);
/** More than a pipe holds, so that only a writer that is still at work outlasts them. */
const MOST_READS = 32;

/** False if the system cannot make them. */
export function makeNamedPipes(folder: string, names: readonly string[]): boolean {
  return spawnSync(locateTool("mkfifo"), names, { cwd: folder, stdio: "ignore" }).status === 0;
}

export class OutputPipe {
  onData: ((chunk: Buffer) => void) | undefined;
  private readonly reader: number;
  private readonly socket: Socket;
  /** An end of our own, so that the pipe does not end between two commands. */
  private writer: number | undefined;

  constructor(readonly path: string) {
    this.reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.writer = openSync(path, constants.O_WRONLY);
    this.socket = new Socket({ fd: this.reader, writable: false });
    this.socket.on("data", (chunk) => this.onData?.(chunk)).unref();
  }

  /** Hands on what is left. True if no one else has it open, and it can serve another command. */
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
      // It is empty, but something may yet write to it.
    }
    return this.writer !== undefined;
  }

  /** Whether it ends in time. If not, what comes later is read and dropped, so that its writer lives on. */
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
