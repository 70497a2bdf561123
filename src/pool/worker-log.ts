// Copies what workers print to regtest's stderr. A worker that wrote there directly could detect
// the terminal, and the code under test might then colour or wrap its output differently than in
// CI.

import type { ChildProcess } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { makeNamedPipes, OutputPipe } from "../commands/shell/output-pipe.js";

export class WorkerLog {
  /**
   * Carries the workers' output on Linux. A pipe made by Node is really a socket, and with one of
   * those, code in a worker would fail to open `/dev/stderr`.
   */
  private readonly namedPipe: OutputPipe | undefined;

  constructor(folder: string | undefined) {
    if (process.platform !== "linux" || !folder || !makeNamedPipes(folder, ["log"])) return;
    this.namedPipe = new OutputPipe(join(folder, "log"));
    this.namedPipe.onData = relay;
  }

  /**
   * Starts a worker by calling `start` with the value to use for the worker's stdout and stderr.
   */
  connect(start: (output: number | "pipe") => ChildProcess): ChildProcess {
    const descriptor = this.namedPipe && openSync(this.namedPipe.path, "w");
    const worker = start(descriptor ?? "pipe");
    if (descriptor !== undefined) closeSync(descriptor);
    for (const stream of [worker.stdout, worker.stderr])
      (stream as Socket | null)?.on("data", relay).unref();
    return worker;
  }

  async close(): Promise<void> {
    await this.namedPipe?.close(0);
  }
}

function relay(chunk: Buffer): void {
  process.stderr.write(chunk);
}
