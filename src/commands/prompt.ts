// One process that serves a whole file. A case's output is all that it prints up to its prompt.

import { PassThrough } from "node:stream";
import type { FaultKind } from "../api/report.js";
import type { CaseContext } from "../api/stage.js";
import { MAX_OUTPUT_BYTES, overLimit } from "../files/limits.js";
import { withFinalNewline } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { bytesOfText } from "../files/raw-bytes.js";
import { CaseFault, SessionEnded } from "../protocol/faults.js";
import type { LoadedStage, Script } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import {
  type CommandOptions,
  describeOpenOutput,
  joinParts,
  lingerFor,
  statusLine,
  withOutput,
} from "./command-stage.js";
import { Invocation } from "./invocation.js";
import { type Exit, RunningScript } from "./pipeline.js";

const LONGEST_TIMER = 2 ** 31 - 1;

interface Process {
  readonly invocation: Invocation;
  readonly running: RunningScript;
}

export class PromptSession {
  private readonly stdin = new PassThrough();
  private readonly prompt: RegExp;
  private process: Process | undefined;
  /** What has arrived and is no case's yet, with a character for each byte. */
  private arrived = "";
  private ending: Exit | CaseFault | undefined;
  private onNews: (() => void) | undefined;

  constructor(
    private readonly stage: LoadedStage,
    private readonly job: Job,
    private readonly options: CommandOptions,
  ) {
    const bytes = bytesOfText(stage.options.prompt ?? "").toString("latin1");
    const source = bytes.replace(/[^\w\r\n]/g, "\\$&").replace(/\r?\n/g, "\\r?\\n");
    this.prompt = new RegExp(source);
  }

  async run(input: string, context?: CaseContext): Promise<string> {
    const { after } = this.stage.options;
    const deadline = performance.now() + this.job.timeout * 1000;
    if (!this.process) {
      this.start(input, context);
      if (after === undefined) await this.upToPrompt(deadline);
    }
    const lines = this.stage.info.layout === "dat" ? `${input}\n` : withFinalNewline(input) || "\n";
    this.stdin.write(bytesOfText(after === undefined ? lines : `${lines}${after}\n`));
    return this.upToPrompt(deadline);
  }

  /** What it prints as it leaves is the closing. */
  async close(): Promise<string> {
    if (!this.process) return "";
    this.stdin.end();
    const { timeout, file } = this.job;
    await this.until(() => this.ending !== undefined, performance.now() + timeout * 1000);
    const { ending } = this;
    if (ending instanceof CaseFault) throw this.end(ending.kind, ending.message);
    const stuck = `it had not exited ${timeout} s after its input ended`;
    if (!ending && this.stage.options.exit !== undefined) throw this.end("timeout", stuck);
    if (!ending)
      this.options.note(
        `${displayPath(file)}: ${stuck}, so it was stopped, and how it ends is not checked`,
      );
    if (this.prompt.test(this.arrived))
      throw this.end(
        "threw",
        "it printed more prompts than there are cases, so its output cannot be shared among them",
      );
    if (ending?.isOutputOpen) this.options.note(describeOpenOutput(this.job, ending));
    const rest = this.stop();
    return joinParts(rest.trim() === "" ? "" : rest, ending ? statusLine(this.stage, ending) : "");
  }

  private start(input: string, context: CaseContext | undefined): void {
    const invocation = new Invocation(this.stage, this.job, [input], context);
    const running = new RunningScript(
      withStreamsJoined(invocation.script),
      invocation.environment,
      {
        stdin: this.stdin,
        wrapper: this.options.wrapper,
        isExact: true,
        lingerMilliseconds: lingerFor(this.job),
        onOutput: (_, chunk) => {
          if (this.arrived.length <= MAX_OUTPUT_BYTES) this.arrived += chunk.toString("latin1");
          this.onNews?.();
        },
      },
    );
    const end = (ending: Exit | CaseFault): void => {
      this.ending = ending;
      this.onNews?.();
    };
    running.done.then(end, (error) =>
      end(error instanceof CaseFault ? error : new CaseFault("crashed", String(error))),
    );
    this.process = { invocation, running };
  }

  private async upToPrompt(deadline: number): Promise<string> {
    const isFlooded = (): boolean => this.arrived.length > MAX_OUTPUT_BYTES;
    await this.until(
      () => this.ending !== undefined || isFlooded() || this.prompt.test(this.arrived),
      deadline,
    );
    const match = this.prompt.exec(this.arrived);
    if (match) {
      const output = this.arrived.slice(0, match.index);
      this.arrived = this.arrived.slice(match.index + match[0].length);
      return this.decode(output);
    }
    const { ending } = this;
    if (isFlooded()) throw this.end("threw", overLimit("the output", MAX_OUTPUT_BYTES));
    if (ending instanceof CaseFault) throw this.end(ending.kind, ending.message);
    if (ending)
      throw this.end("crashed", `${ending.program} exited with ${ending.status} before its prompt`);
    const prompt = JSON.stringify(this.stage.options.prompt);
    const arrived = this.arrived === "" ? "nothing arrived" : "this arrived:";
    throw this.end(
      "timeout",
      `timed out after ${this.job.timeout} s without the prompt ${prompt}; ${arrived}`,
    );
  }

  private until(isOver: () => boolean, deadline: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(deadline - performance.now(), LONGEST_TIMER));
      this.onNews = () => {
        if (!isOver()) return;
        clearTimeout(timer);
        resolve();
      };
      this.onNews();
    });
  }

  private end(kind: FaultKind, message: string): SessionEnded {
    const shown = this.process?.invocation.hideFolders(message) ?? message;
    return new SessionEnded(kind, withOutput(shown, this.stop()));
  }

  /** Returns what was left of its output. */
  private stop(): string {
    const rest = this.decode(this.arrived);
    this.process?.running.kill();
    this.process?.invocation.dispose();
    return rest;
  }

  private decode(bytes: string): string {
    return this.process?.invocation.decode(Buffer.from(bytes, "latin1")) ?? "";
  }
}

function withStreamsJoined(script: Script): Script {
  return script.map((pipeline) =>
    pipeline.map((program) =>
      program === pipeline.at(-1) ? { ...program, stderr: program.stderr ?? "pipe" } : program,
    ),
  );
}
