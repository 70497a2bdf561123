// Runs inputs through a stage one at a time, for the interactive console.

import { join } from "node:path";
import type { Core } from "../../pool/core.js";
import type { Fault, Job } from "../../protocol/messages.js";
import { hasSession, type StageInfo } from "../../protocol/stage-info.js";
import { Execution } from "../execute/execution.js";

export interface Response {
  /** The case's output, or the text returned by the session's `list()` or `close()`. */
  readonly text: string;
  /** The text that the stage returned to be displayed instead of the input, if any. */
  readonly echo?: string;
  readonly isQuiet?: boolean;
  readonly fault: Fault | undefined;
  readonly note?: string;
}

/**
 * Sends inputs to one stage, and keeps the stage's state between them. `core`, which runs the code
 * under test, must have exactly one worker, because that state lives in the worker.
 */
export class Probe {
  private readonly file: string;

  constructor(
    readonly core: Core,
    readonly stage: StageInfo,
  ) {
    // Console input has no file, so invent a name for one. Give it the extension of the stage's
    // test files, since a compiler may depend on that.
    const extension = stage.extension ?? /\.\w+$/.exec(stage.files[0] ?? "")?.[0] ?? "";
    this.file = join(stage.root, stage.name + extension);
  }

  run(input: string): Promise<Response> {
    return this.send([input], this.stage.kind === "file command" ? "close" : "hold");
  }

  list(): Promise<Response> {
    return this.sendToSession("list");
  }

  /** Ends the session. The next input opens a new one. */
  close(): Promise<Response> {
    return this.sendToSession("close");
  }

  private async sendToSession(ending: Job["ending"]): Promise<Response> {
    return hasSession(this.stage) ? this.send([], ending) : { text: "", fault: undefined };
  }

  private async send(inputs: readonly string[], ending: Job["ending"]): Promise<Response> {
    const { core, stage, file } = this;
    const context = { file, line: 1, name: stage.name, golden: file };
    const job = {
      stage,
      file,
      inputs,
      contextAt: () => context,
      views: 1,
      ending,
      resume: hasSession(stage),
      isDetached: true,
    };
    const execution = await Execution.of(core, job);
    const { faults, note } = execution;
    const mayBeQuiet = stage.allowsQuiet && stage.kind !== "file command";
    const isQuiet = mayBeQuiet && execution.outputs(0).entryAt(0) === "";
    const { echo } = execution.recordOf(0);
    return { text: execution.printedBy(0, true), echo, isQuiet, fault: faults[0], note };
  }
}
