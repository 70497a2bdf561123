// Runs a file's cases through an interactive program, such as `python3 -i`. Each case is written to
// the program's stdin, and the case's output is everything printed before the next prompt.

import type { CaseContext } from "../api/stage.js";
import { withFinalNewline } from "../files/line-endings.js";
import { bytesOfText } from "../files/raw-bytes.js";
import type { LoadedStage } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import { type CommandOptions, type CommandOutput, statusLine } from "./command-stage.js";
import { Conversation } from "./conversation.js";
import { Invocation } from "./invocation.js";

export class PromptSession {
  private readonly prompt: RegExp;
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
    const lines = withFinalNewline(this.stage.outputFormat.stdin(input, false)) || "\n";
    this.conversation.say(after === undefined ? lines : `${lines}${after}\n`);
    return this.upToPrompt(this.conversation);
  }

  /**
   * Closes the program's stdin, and returns what it prints as it exits. That text is recorded in
   * the golden after the last case.
   */
  async close(): Promise<CommandOutput | undefined> {
    const { conversation } = this;
    if (!conversation) return undefined;
    const bytes = await conversation.hangUp();
    const { exit, invocation } = conversation;
    if (!exit)
      throw conversation.end(
        "timeout",
        `the program had not exited ${this.job.timeout} s after its input ended; make it exit at the end of its input`,
        bytes,
      );
    if (this.prompt.test(bytes))
      throw conversation.end(
        "threw",
        "the program printed more prompts than there are cases, so its output cannot be split into cases; use a prompt that appears only once after each case",
        bytes,
      );
    const rest = conversation.decode(bytes);
    conversation.stop();
    const status = statusLine(invocation, exit, this.options);
    return { stdout: rest.trim() === "" ? "" : rest, stderr: "", status };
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
