// Runs inputs one at a time, as a console does.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatCase } from "../layouts/dat/dat-file.js";
import type { Core } from "../pool/core.js";
import type { Fault, Job, StageInfo } from "../worker/protocol.js";
import { Execution } from "./execution.js";

export interface Response {
  /** The case's entry, or what the session lists or closes with. */
  readonly text: string;
  readonly fault: Fault | undefined;
}

/** The core must have one worker, since that is where the session is kept. */
export class Probe {
  constructor(
    private readonly core: Core,
    readonly stage: StageInfo,
  ) {}

  async run(input: string): Promise<Response> {
    if (this.stage.kind !== "file command") return this.send([input], "hold");
    const folder = mkdtempSync(join(tmpdir(), "regtest-"));
    try {
      const file = join(folder, `${this.stage.name}.dat`);
      writeFileSync(file, formatCase(input));
      return await this.send([input], "close", file);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  list(): Promise<Response> {
    return this.sendToSession("list");
  }

  /** Ends the session. The next input opens a new one. */
  close(): Promise<Response> {
    return this.sendToSession("close");
  }

  private async sendToSession(ending: Job["ending"]): Promise<Response> {
    return this.stage.kind === "session" ? this.send([], ending) : { text: "", fault: undefined };
  }

  private async send(
    inputs: readonly string[],
    ending: Job["ending"],
    file = "",
  ): Promise<Response> {
    const execution = await Execution.of(this.core, {
      stage: this.stage,
      file,
      inputs,
      views: 1,
      ending,
      resume: true,
    });
    const { entries, closing } = execution.actual(0);
    const [fault] = execution.faults.values();
    return { text: (inputs.length > 0 ? entries[0] : closing) ?? "", fault };
  }
}
