// Starts each program of a pipeline with Node's `spawn`, and copies the data between them. This
// launcher is used on every system except Linux, and on Linux if there is no `sh`.

import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { createRequire } from "node:module";
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { CaseFault } from "../../protocol/faults.js";
import type { Pipeline, Program } from "../../protocol/loaded-stage.js";
import { describeCrash } from "../crash.js";
import { isAlive, killTrees } from "../kill.js";
import {
  CUT_OFF,
  type Ending,
  type Feed,
  type Launcher,
  type Streams,
  UNREAD_BYTES,
} from "../launcher.js";
import {
  cannotStart,
  type Environment,
  EXTENSIONS,
  isExecutable,
  locate,
  openFile,
} from "../programs.js";
import { socketPair } from "./socket-pair.js";

/** The minimum wait for output, because Node may read a pipe some time after its writer exits. */
const LEAST_WAIT_MILLISECONDS = 200;

interface Running {
  readonly child: ChildProcess;
  /** The output to pass to the next program, or to capture if this is the last in the pipeline. */
  readonly output: Readable | null;
  isCutOff: boolean;
}

export class SpawnLauncher implements Launcher {
  private readonly children: ChildProcess[] = [];
  private readonly outputs: Readable[] = [];
  private readonly sharedFile: number | undefined;

  constructor(private readonly streams: Streams) {
    this.sharedFile = typeof streams.stdin === "string" ? openSync(streams.stdin, "r") : undefined;
  }

  async run(pipeline: Pipeline, environment: Environment, feed: Feed): Promise<Ending[]> {
    const pairs = await Promise.all(
      pipeline.map(({ stdout, stderr }) =>
        stderr || stdout === "/dev/stderr" ? socketPair() : undefined,
      ),
    );
    const endings: Promise<Ending>[] = [];
    let writer: Running | undefined;
    try {
      for (const [index, program] of pipeline.entries()) {
        const source = writer || feed ? "pipe" : (this.sharedFile ?? "ignore");
        const running = this.start(program, environment, source, pairs[index]);
        // Ignore write errors, because a program may exit without reading its input.
        const input = running.child.stdin?.on("error", () => {});
        if (writer) connect(writer, input);
        else if (Buffer.isBuffer(feed)) input?.end(feed);
        else if (input) feed?.pipe(input);
        endings.push(endingOf(running, program, environment));
        writer = running;
      }
      this.collect("stdout", writer?.output);
      return await Promise.all(endings);
    } catch (error) {
      for (const ending of endings) ending.catch(() => {});
      killTrees(this.children.filter(isAlive));
      throw error;
    }
  }

  async finish(milliseconds: number): Promise<boolean> {
    if (this.sharedFile !== undefined) closeSync(this.sharedFile);
    const ends = this.outputs.map((stream) => finished(stream, { writable: false }));
    const wait = Math.max(milliseconds, LEAST_WAIT_MILLISECONDS);
    const hasEnded = Promise.allSettled(ends).then(() => true);
    return Promise.race([hasEnded, setTimeout(wait, false, { ref: false })]);
  }

  kill(): void {
    killTrees(this.children.filter(isAlive));
    for (const stream of this.outputs) stream.destroy();
  }

  private collect(name: "stdout" | "stderr", stream: Readable | null | undefined): void {
    if (!stream) return;
    this.outputs.push(
      stream.on("error", () => {}).on("data", (chunk) => this.streams.onOutput(name, chunk)),
    );
  }

  /**
   * Starts one program. If `pair` is given, the program writes both stdout and stderr to one of its
   * two connected sockets, which keeps the writes in order.
   */
  private start(
    program: Program,
    environment: Environment,
    stdin: "pipe" | "ignore" | number,
    pair: [ours: Socket, theirs: Socket] | undefined,
  ): Running {
    const [ours, theirs] = pair ?? [];
    const opened: number[] = [];
    const open = (file: string | undefined, mode: string): number | undefined => {
      if (file === undefined) return undefined;
      const descriptor = openFile(file, mode, environment.cwd);
      opened.push(descriptor);
      return descriptor;
    };
    try {
      const isToStderr = program.stdout === "/dev/stderr";
      const source = open(program.stdin, "r") ?? stdin;
      const target = isToStderr ? undefined : open(program.stdout, "w");
      // The two streams swap if stdout is sent to stderr while stderr is sent to the original
      // stdout. This happens to an interactive program run with `>/dev/stderr`, as regtest adds the
      // `2>&1`.
      const isSwapped = isToStderr && program.stderr === "pipe";
      const stdout = isSwapped ? "pipe" : (target ?? theirs ?? "pipe");
      const stderr = program.stderr === "file" ? stdout : (theirs ?? "pipe");
      const child = start(program.words, environment, [source, stdout, stderr]);
      this.children.push(child);
      ours?.on("error", () => {});

      if (isToStderr) this.collect("stderr", isSwapped ? child.stdout : ours);
      else this.collect("stderr", child.stderr);
      const output = isToStderr && !isSwapped ? null : (ours ?? child.stdout);
      output?.on("error", () => {});
      return { child, output, isCutOff: false };
    } catch (error) {
      throw error instanceof CaseFault ? error : cannotStart(program, environment, error);
    } finally {
      for (const descriptor of opened) closeSync(descriptor);
      theirs?.destroy();
    }
  }
}

/**
 * Spawns a program. On Windows, a `.cmd` script can only be started through a shell, so it goes
 * through cross-spawn, which quotes each argument to keep it a single word.
 */
function start(
  [name = "", ...args]: readonly string[],
  environment: Environment,
  stdio: StdioOptions,
): ChildProcess {
  const path = locate(name, environment);
  const file = [...EXTENSIONS.map((extension) => path + extension), path].find(isExecutable);
  const options = { cwd: environment.cwd, env: environment.env, stdio, windowsHide: true };
  // Keep a relative path as written: a script sees it as `$0`, and may print it into a golden.
  if (process.platform !== "win32")
    return spawn(name.includes("/") ? name : path, args, { ...options, argv0: name });
  if (!file || /\.(exe|com)$/i.test(file)) return spawn(file ?? path, args, options);
  if (args.some((arg) => /[\r\n]/.test(arg)))
    throw new Error("on Windows, an argument to a script cannot contain a line break");
  const crossSpawn: typeof spawn = createRequire(import.meta.url)("cross-spawn");
  return crossSpawn(file, args, options);
}

function endingOf(running: Running, program: Program, environment: Environment): Promise<Ending> {
  return new Promise((resolve, reject) => {
    running.child.on("error", (error) => reject(cannotStart(program, environment, error)));
    running.child.on("exit", (status, signal) => {
      const crash = describeCrash(status, signal);
      if (running.isCutOff) resolve(CUT_OFF);
      else resolve(crash ? { crash } : { status: status ?? 0 });
    });
  });
}

/**
 * Pipes one program's output into the next. If the reader exits, further output is discarded. In a
 * shell, the writer would then die of SIGPIPE. Here Node sits between the two and no signal is
 * sent, so the writer is killed once it has written another `UNREAD_BYTES`.
 */
function connect(writer: Running, reader: Writable | undefined): void {
  const { output, child } = writer;
  const drop = (): void => {
    let bytes = 0;
    output
      ?.unpipe()
      .resume()
      .on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes < UNREAD_BYTES) return;
        writer.isCutOff = isAlive(child);
        if (writer.isCutOff) killTrees([child]);
        output.destroy();
      });
  };
  if (!reader) drop();
  else if (output) output.pipe(reader.once("close", drop));
  else reader.end();
}
