// Runs a script with no shell, so that it sees how each program ends.

import type { ChildProcess } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";
import type { Socket } from "node:net";
import { devNull } from "node:os";
import { resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import type { Stream } from "../api/stage.js";
import { reasonOf } from "../files/errors.js";
import { CaseFault } from "../protocol/faults.js";
import type { Pipeline, Program, Script } from "../protocol/loaded-stage.js";
import { describeCrash } from "./crash.js";
import { isAlive, killTrees } from "./kill.js";
import { type Environment, start } from "./programs.js";

/** How long output is still read after the programs exit, if what they started holds a pipe open. */
export const DRAIN_MILLISECONDS = 200;
/** How much a program may still write, and for how long, once its reader has left. */
const UNREAD = { bytes: 1 << 20, milliseconds: 200 };

/** Gives the words to start in place of a program's. */
export type Wrapper = (words: readonly string[], environment: Environment) => readonly string[];

export interface Streams {
  /** Bytes, an open file that all the pipelines share, or a stream for the last pipeline. */
  readonly stdin: Buffer | number | Readable | undefined;
  readonly onOutput: (stream: Stream, chunk: Buffer) => void;
  /** Where the output is to go, if not to `onOutput`. */
  readonly ends?: Readonly<Record<Stream, number>>;
  readonly wrapper?: Wrapper;
}

export interface Exit {
  readonly status: number;
  /** The program that the status is from. */
  readonly program: string;
}

interface Running {
  readonly child: ChildProcess;
  readonly name: string;
  /** What it writes to its pipe. */
  readonly output: Readable | null;
  readonly errors: Readable | null;
  readonly exit: Promise<[status: number | null, signal: string | null]>;
  /** It was stopped for writing on and on to no one. */
  isCutOff: boolean;
}

export class RunningScript {
  /** Rejects with a fault if a program cannot start, or crashes. */
  readonly done: Promise<Exit>;
  private running: Running[] = [];
  private isKilled = false;

  constructor(
    script: Script,
    private readonly environment: Environment,
    private readonly plumbing: Streams,
  ) {
    this.done = this.runAll(script);
  }

  kill(): void {
    if (this.isKilled) return;
    this.isKilled = true;
    killTrees(this.running.map(({ child }) => child).filter(isAlive));
    for (const { output, errors } of this.running)
      for (const stream of [output, errors]) stream?.destroy();
  }

  private async runAll(script: Script): Promise<Exit> {
    let exit: Exit = { status: 0, program: "" };
    for (const pipeline of script) {
      if (exit.status !== 0 || this.isKilled) break;
      try {
        exit = await this.runPipeline(pipeline, pipeline === script.at(-1));
      } catch (error) {
        this.kill();
        throw error;
      }
    }
    return exit;
  }

  private async runPipeline(pipeline: Pipeline, isLast: boolean): Promise<Exit> {
    const { stdin, onOutput, ends } = this.plumbing;
    const outlets = pipeline.map((program) =>
      program === pipeline.at(-1) ? ends?.stdout : undefined,
    );
    const needsPair = pipeline.map(
      ({ stderr }, index) => stderr === "pipe" && outlets[index] === undefined,
    );
    const pairs = needsPair.includes(true) ? await socketsFor(needsPair) : [];
    const feed =
      typeof stdin === "object" && (isLast || Buffer.isBuffer(stdin)) ? stdin : undefined;
    const first = typeof stdin === "number" ? stdin : feed ? "pipe" : "ignore";

    this.running = [];
    for (const [index, program] of pipeline.entries()) {
      const writer = this.running.at(-1);
      const running = this.start(
        program,
        index > 0 ? "pipe" : first,
        outlets[index] ?? pairs[index],
      );
      this.running.push(running);
      // A program is free to exit without reading its input.
      const input = running.child.stdin?.on("error", () => {});
      if (writer) connect(writer, input);
      else if (Buffer.isBuffer(feed)) input?.end(feed);
      else if (input) feed?.pipe(input);
      running.errors?.on("data", (chunk) => onOutput("stderr", chunk));
    }
    const last = this.running.at(-1);
    last?.output?.on("data", (chunk) => onOutput("stdout", chunk));

    const exits = await Promise.all(this.running.map(({ exit }) => exit));
    await drain([last?.output, ...this.running.map(({ errors }) => errors)]);
    for (const { output } of this.running) output?.destroy();
    return verdictOn(this.running, exits);
  }

  /** Without an `outlet`, its stdout is a pipe of its own. */
  private start(
    program: Program,
    stdin: "pipe" | "ignore" | number,
    outlet?: number | [Socket, Socket],
  ): Running {
    const pair = typeof outlet === "object" ? outlet : undefined;
    const [name = ""] = program.words;
    const { environment, plumbing } = this;
    const cannotStart = (error: unknown): CaseFault => {
      if (error instanceof CaseFault) return error;
      const reason = existsSync(environment.cwd)
        ? reasonOf(error)
        : `there is no folder ${environment.cwd}`;
      return new CaseFault("crashed", `cannot start ${name}: ${reason}`);
    };
    const opened: number[] = [];
    const open = (file: string | undefined, mode: string): number | undefined =>
      file === undefined
        ? undefined
        : opened[opened.push(openFile(file, mode, environment.cwd)) - 1];

    try {
      const [source, target] = [open(program.stdin, "r"), open(program.stdout, "w")];
      const pipe = typeof outlet === "number" ? outlet : (pair?.[1] ?? "pipe");
      const stdout = target ?? pipe;
      const joined = program.stderr === "file" ? stdout : pipe;
      const stderr = program.stderr ? joined : (plumbing.ends?.stderr ?? "pipe");
      const words = plumbing.wrapper?.(program.words, environment) ?? program.words;
      const child = start(words, environment, [source ?? stdin, stdout, stderr]);
      const exit: Running["exit"] = new Promise((resolve, reject) => {
        child.on("error", (error) => reject(cannotStart(error)));
        child.on("exit", (status, signal) => resolve([status, signal]));
      });
      exit.catch(() => {});
      const output = pair?.[0] ?? child.stdout ?? null;
      for (const stream of [output, child.stderr]) stream?.on("error", () => {});
      return { child, name, output, errors: child.stderr ?? null, exit, isCutOff: false };
    } catch (error) {
      throw cannotStart(error);
    } finally {
      for (const descriptor of opened) closeSync(descriptor);
      pair?.[1].destroy();
    }
  }
}

async function socketsFor(needs: readonly boolean[]): Promise<([Socket, Socket] | undefined)[]> {
  const { socketPair } = await import("./socket-pair.js");
  return Promise.all(needs.map((isNeeded) => (isNeeded ? socketPair() : undefined)));
}

function openFile(file: string, mode: string, cwd: string): number {
  try {
    return openSync(file === "/dev/null" ? devNull : resolve(cwd, file), mode);
  } catch (error) {
    throw new CaseFault("crashed", `cannot open ${file}: ${reasonOf(error)}`);
  }
}

/**
 * Node's pipes are sockets, on which a writer whose reader has left may get an error in place of
 * SIGPIPE. So what it writes then is dropped: it may finish, or crash, as it would have, and only
 * if it goes on and on is it stopped.
 */
function connect(writer: Running, reader: Writable | undefined): void {
  const { output } = writer;
  const drop = (): void => {
    const deadline = performance.now() + UNREAD.milliseconds;
    let bytes = 0;
    output
      ?.unpipe()
      .resume()
      .on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes < UNREAD.bytes && performance.now() < deadline) return;
        writer.isCutOff = true;
        if (isAlive(writer.child)) killTrees([writer.child]);
        output.destroy();
      });
  };
  if (!reader) drop();
  else if (output) output.pipe(reader.once("close", drop));
  else reader.end();
}

function drain(streams: readonly (Readable | null | undefined)[]): Promise<void> | undefined {
  const open = streams.filter(
    (stream): stream is Readable => !!stream && !stream.closed && !stream.readableEnded,
  );
  if (open.length === 0) return undefined;
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const stream of open) stream.destroy();
    };
    const timer = setTimeout(() => setImmediate(stop), DRAIN_MILLISECONDS);
    let left = open.length;
    for (const stream of open) {
      stream.once("close", () => {
        if (--left > 0) return;
        clearTimeout(timer);
        resolve();
      });
    }
  });
}

/** A pipeline's status is its last that is not 0. A writer that lost its reader has done no wrong. */
function verdictOn(programs: readonly Running[], exits: readonly Awaited<Running["exit"]>[]): Exit {
  let exit: Exit = { status: 0, program: programs.at(-1)?.name ?? "" };
  for (const [index, { name, isCutOff }] of programs.entries()) {
    const [status = 0, signal = null] = exits[index] ?? [];
    const isBrokenPipe = signal === "SIGPIPE" && index < programs.length - 1;
    if (isBrokenPipe || (isCutOff && (signal === "SIGKILL" || process.platform === "win32")))
      continue;
    const crash = describeCrash(status, signal);
    if (crash) throw new CaseFault("crashed", `${name} ${crash}`);
    if (status) exit = { status, program: name };
  }
  return exit;
}
