// A command's stdout and stderr as two named pipes, which a worker makes once and uses for every case.
//
// Node's own pipes are sockets, and setting up two of them costs half as much again as starting the
// program does. These have no stream objects: most programs are done before the first look, and all
// that they wrote is then read at once. A program can also open them as /dev/stdout and /dev/stderr.

import { spawnSync } from "node:child_process";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Stream } from "../api/stage.js";
import { newFolder } from "../files/scratch.js";
import { DRAIN_MILLISECONDS, type Streams } from "./pipeline.js";

const STREAMS = ["stdout", "stderr"] as const;
const POLL_MILLISECONDS = 5;
const BUFFER = Buffer.allocUnsafeSlow(64 * 1024);

let spare: NamedPipes | undefined;
let isPossible = process.platform !== "win32";

export class NamedPipes {
  private readonly readers: Readonly<Record<Stream, number>>;

  /** Undefined where there are none. */
  static take(): NamedPipes | undefined {
    const taken = spare;
    spare = undefined;
    if (taken || !isPossible) return taken;
    const folder = newFolder();
    const paths = { stdout: join(folder, "stdout"), stderr: join(folder, "stderr") };
    isPossible = spawnSync("mkfifo", Object.values(paths), { stdio: "ignore" }).status === 0;
    return isPossible ? new NamedPipes(paths) : undefined;
  }

  private constructor(private readonly paths: Readonly<Record<Stream, string>>) {
    this.readers = this.open(constants.O_RDONLY | constants.O_NONBLOCK);
  }

  /** Hands on all that is written to the ends that `use` is given, until it is done. */
  async collect<T>(
    use: (ends: Streams["ends"]) => Promise<T>,
    onOutput: Streams["onOutput"],
  ): Promise<T> {
    const ends = this.open(constants.O_WRONLY);
    let [isRunning, lastHeard] = [true, 0];
    const poll = (): void => {
      if (!isRunning) return;
      const states = STREAMS.map((stream) => this.read(stream, onOutput));
      if (states.includes("more")) lastHeard = performance.now();
      // A program that has filled a pipe writes on the moment that there is room.
      if (performance.now() - lastHeard < 1) setImmediate(poll);
      else timer.refresh();
    };
    const timer = setTimeout(poll, POLL_MILLISECONDS);
    try {
      return await use(ends);
    } finally {
      isRunning = false;
      clearTimeout(timer);
      for (const stream of STREAMS) closeSync(ends[stream]);
      if (this.drain(onOutput) || (await this.drainSlowly(onOutput))) spare = this;
      else for (const stream of STREAMS) closeSync(this.readers[stream]);
    }
  }

  /** Whether both have come to their end. */
  private drain(onOutput: Streams["onOutput"]): boolean {
    // A pipe holds no more than a few reads, unless something is still writing to it.
    const hasEnded = (stream: Stream, reads: number): boolean => {
      const state = this.read(stream, onOutput);
      return state === "more" && reads > 0 ? hasEnded(stream, reads - 1) : state === "ended";
    };
    return !STREAMS.map((stream) => hasEnded(stream, 32)).includes(false);
  }

  /** Something that the program started holds them open. If it goes on, they can serve no other case. */
  private async drainSlowly(onOutput: Streams["onOutput"]): Promise<boolean> {
    for (let waited = 0; waited < DRAIN_MILLISECONDS; waited += POLL_MILLISECONDS) {
      await sleep(POLL_MILLISECONDS);
      if (this.drain(onOutput)) return true;
    }
    return false;
  }

  private read(stream: Stream, onOutput: Streams["onOutput"]): "more" | "empty" | "ended" {
    let length: number;
    try {
      length = readSync(this.readers[stream], BUFFER, 0, BUFFER.length, null);
    } catch {
      return "empty";
    }
    if (length > 0) onOutput(stream, Buffer.from(BUFFER.subarray(0, length)));
    return length > 0 ? "more" : "ended";
  }

  private open(flags: number): Record<Stream, number> {
    return {
      stdout: openSync(this.paths.stdout, flags),
      stderr: openSync(this.paths.stderr, flags),
    };
  }
}
