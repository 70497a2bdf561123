// Talks to one long-running process, such as a REPL or cram's shell, that runs all of a file's
// cases. The caller writes to its stdin with `say`, and then reads with `upTo` until a "mark"
// appears: a pattern, such as the prompt `>>> `, that shows where the case's output ends. stdout
// and stderr are merged, in the order in which they were written.

import { PassThrough } from "node:stream";
import type { FaultKind } from "../api/report.js";
import { overLimit } from "../files/limits.js";
import { bytesOfText } from "../files/raw-bytes.js";
import { CaseFault, SessionEnded } from "../protocol/faults.js";
import type { Script } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import { outputLimitOf } from "../protocol/stage-info.js";
import {
  afterTimeout,
  type CommandOptions,
  describeOpenOutput,
  lingerFor,
  withOutput,
} from "./command-stage.js";
import type { Invocation } from "./invocation.js";
import { type Exit, RunningScript } from "./pipeline.js";

/**
 * How many bytes of old output to search again, in case the pattern being waited for, such as a
 * prompt, is split between two chunks.
 */
const OVERLAP = 4096;

/**
 * The output that came before a pattern, such as a prompt. `bytes` has one character for each byte.
 */
export interface Answer {
  readonly bytes: string;
  /** The match that ended the output. Undefined if the process exited or timed out first. */
  readonly mark: RegExpExecArray | undefined;
}

export class Conversation {
  /** How the process exited. Undefined while it is still running. */
  exit: Exit | undefined;
  private readonly stdin = new PassThrough();
  private readonly running: RunningScript;
  /**
   * Output that has not been returned to a case yet is kept in two parts. `searched` is known not
   * to contain the pattern that ends a case's output, such as a prompt. `unsearched` is the rest.
   */
  private searched = "";
  private unsearched = "";
  private fault: CaseFault | undefined;
  private onNews: (() => void) | undefined;

  constructor(
    readonly invocation: Invocation,
    private readonly job: Job,
    { wrapper, note, tellCommand }: CommandOptions,
  ) {
    tellCommand(invocation.shown());
    const limit = outputLimitOf(job.stage);
    this.running = new RunningScript(withStreamsJoined(invocation.script), invocation.environment, {
      stdin: this.stdin,
      wrapper,
      isExact: true,
      lingerMilliseconds: lingerFor(job),
      onOutput: (_, chunk) => {
        if (this.searched.length + this.unsearched.length <= limit)
          this.unsearched += chunk.toString("latin1");
        else this.fault ??= new CaseFault("threw", overLimit("the output", limit));
        this.onNews?.();
      },
    });
    this.running.done
      .then(
        (exit) => {
          this.exit = exit;
          if (exit.isOutputOpen) note(describeOpenOutput(job, exit));
        },
        (error) => {
          this.fault ??=
            error instanceof CaseFault ? error : new CaseFault("crashed", String(error));
        },
      )
      .then(() => this.onNews?.());
  }

  say(text: string): void {
    this.stdin.write(bytesOfText(text));
  }

  /** Closes the process's stdin, and returns what it prints until it exits or times out. */
  async hangUp(): Promise<string> {
    if (!this.stdin.writableEnded) this.stdin.end();
    return (await this.upTo(undefined)).bytes;
  }

  /**
   * Returns the output up to the next match of `pattern`, or, with no pattern, until the process
   * exits. Waits no longer than the timeout for one case.
   */
  async upTo(pattern: RegExp | undefined): Promise<Answer> {
    let mark: RegExpExecArray | undefined;
    await new Promise<void>((resolve) => {
      const timer = afterTimeout(this.job, resolve);
      this.onNews = () => {
        mark = pattern && this.search(pattern);
        if (!mark && !this.exit && !this.fault) return;
        this.onNews = undefined;
        clearTimeout(timer);
        resolve();
      };
      this.onNews();
    });
    this.onNews = undefined;
    const bytes = this.searched + this.unsearched.slice(0, mark?.index);
    this.searched = "";
    this.unsearched = mark ? this.unsearched.slice(mark.index + mark[0].length) : "";
    if (!mark && this.fault) throw this.end(this.fault.kind, this.fault.message, bytes);
    return { bytes, mark };
  }

  /**
   * Searches new output for the pattern. Moves text with no match aside, to avoid rescanning it.
   */
  private search(pattern: RegExp): RegExpExecArray | undefined {
    const mark = pattern.exec(this.unsearched);
    if (mark) return mark;
    this.searched += this.unsearched.slice(0, -OVERLAP);
    this.unsearched = this.unsearched.slice(-OVERLAP);
    return undefined;
  }

  decode(bytes: string): string {
    return this.invocation.decode(Buffer.from(bytes, "latin1"));
  }

  /** Kills the process, and returns an error to throw, whose message includes the given output. */
  end(kind: FaultKind, message: string, bytes: string): SessionEnded {
    const text = withOutput(this.invocation.hideFolders(message), this.decode(bytes));
    this.stop();
    return new SessionEnded(kind, text);
  }

  stop(): void {
    this.running.kill();
    this.invocation.dispose();
  }
}

function withStreamsJoined(script: Script): Script {
  return script.map((pipeline) =>
    pipeline.map((program) =>
      program === pipeline.at(-1) ? { ...program, stderr: program.stderr ?? "pipe" } : program,
    ),
  );
}
