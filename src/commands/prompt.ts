// A program with a prompt. A case's output is all that it prints up to that.

import type { CaseContext } from "../api/stage.js";
import { withFinalNewline } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { bytesOfText } from "../files/raw-bytes.js";
import type { LoadedStage } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import { type CommandOptions, joinParts, statusLine } from "./command-stage.js";
import { Conversation } from "./conversation.js";
import { Invocation } from "./invocation.js";

export class PromptSession {
  private readonly prompt: RegExp;
  private started: { invocation: Invocation; conversation: Conversation } | undefined;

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
    if (!this.started) {
      const invocation = new Invocation(this.stage, this.job, [input], context);
      this.started = {
        invocation,
        conversation: new Conversation(invocation, this.job, this.options),
      };
      if (after === undefined) await this.upToPrompt(this.started.conversation);
    }
    const { conversation } = this.started;
    const lines = withFinalNewline(this.stage.framing.stdin(input, false)) || "\n";
    conversation.say(after === undefined ? lines : `${lines}${after}\n`);
    return this.upToPrompt(conversation);
  }

  /** What it prints as it leaves is the closing. */
  async close(): Promise<string> {
    if (!this.started) return "";
    const { conversation, invocation } = this.started;
    conversation.hangUp();
    const { bytes } = await conversation.upTo(undefined);
    const { exit } = conversation;
    const stuck = `it had not exited ${this.job.timeout} s after its input ended`;
    if (!exit && invocation.rightStatuses) throw conversation.end("timeout", stuck, bytes);
    if (this.prompt.test(bytes))
      throw conversation.end(
        "threw",
        "it printed more prompts than there are cases, so its output cannot be shared among them",
        bytes,
      );
    if (!exit)
      this.options.note(
        `${displayPath(this.job.file)}: ${stuck}, so it was stopped, and how it ends is not checked`,
      );
    const rest = conversation.decode(bytes);
    conversation.stop();
    return joinParts(rest.trim() === "" ? "" : rest, exit ? statusLine(invocation, exit) : "");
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
