// Runs a file's cases through an interactive program, such as `python3 -i`. Each case is written to
// the program's stdin, and the case's output is everything printed before the next prompt.

import type { CaseContext } from "../api/stage.js";
import { withFinalNewline } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { bytesOfText } from "../files/raw-bytes.js";
import { SessionEnded } from "../protocol/faults.js";
import type { LoadedStage } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import { type CommandOptions, joinParts, statusLine } from "./command-stage.js";
import { Conversation } from "./conversation.js";
import { Invocation } from "./invocation.js";

export class PromptSession {
  private readonly prompt: RegExp;
  private readonly asked: [input: string, context: CaseContext | undefined][] = [];
  private conversation: Conversation | undefined;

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
    if (!this.conversation) {
      const invocation = new Invocation(this.stage, this.job, [input], context);
      this.conversation = new Conversation(invocation, this.job, this.options);
      if (after === undefined) await this.upToPrompt(this.conversation);
    }
    this.asked.push([input, context]);
    const lines = withFinalNewline(this.stage.outputFormat.stdin(input, false)) || "\n";
    this.conversation.say(after === undefined ? lines : `${lines}${after}\n`);
    return this.upToPrompt(this.conversation);
  }

  /**
   * Closes the program's stdin, and returns what it prints as it exits. That text is recorded in
   * the golden after the last case.
   */
  async close(): Promise<string> {
    const { conversation } = this;
    if (!conversation) return "";
    const bytes = await conversation.hangUp();
    const { exit, invocation } = conversation;
    const stuck = `the program had not exited ${this.job.timeout} s after its input ended`;
    if (!exit && invocation.rightStatuses) throw conversation.end("timeout", stuck, bytes);
    if (this.prompt.test(bytes))
      throw conversation.end(
        "threw",
        "the program printed more prompts than there are cases, so its output cannot be split into cases; use a prompt that appears only once after each case",
        bytes,
      );
    const rest = conversation.decode(bytes);
    conversation.stop();
    if (!exit) {
      if (!(await this.answersOneMore()))
        throw conversation.end("timeout", `${stuck}, and its last case may never finish`, bytes);
      this.options.note(
        `${displayPath(this.job.file)}: ${stuck}, so it was stopped, and how it ends is not checked`,
      );
    }
    return joinParts(
      rest.trim() === "" ? "" : rest,
      exit ? statusLine(invocation, exit, this.options) : "",
    );
  }

  /**
   * Finds out why a program did not exit when its stdin was closed. Returns true if it merely
   * ignores the end of its input, and false if it may be hanging in its last case.
   *
   * A hang can go unnoticed if an earlier case's output happens to contain the prompt. regtest then
   * counts one prompt too many, and takes the last case to have finished. So this runs all the
   * cases again in a new process, followed by one extra case. A hanging program prints no prompt
   * for that.
   */
  private async answersOneMore(): Promise<boolean> {
    const again = new PromptSession(this.stage, this.job, this.options);
    try {
      for (const [input, context] of [...this.asked, ...this.asked.slice(0, 1)]) {
        this.options.restartClock();
        await again.run(input, context);
      }
      return true;
    } catch (error) {
      if (error instanceof SessionEnded) return false;
      throw error;
    } finally {
      again.conversation?.stop();
    }
  }

  private async upToPrompt(conversation: Conversation): Promise<string> {
    const { bytes, mark } = await conversation.upTo(this.prompt);
    if (mark) return conversation.decode(bytes);
    const { exit } = conversation;
    if (exit)
      throw conversation.end(
        "crashed",
        `${exit.program} exited with ${exit.status} before its prompt`,
        bytes,
      );
    const prompt = JSON.stringify(this.stage.options.prompt);
    const arrived = bytes === "" ? "nothing arrived" : "this arrived:";
    throw conversation.end(
      "timeout",
      `timed out after ${this.job.timeout} s without the prompt ${prompt}; ${arrived}`,
      bytes,
    );
  }
}
