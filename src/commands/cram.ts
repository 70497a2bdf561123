// Runs a cram file's commands as cram does: in one shell, in a fresh folder, with its variables.

import { mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { CaseContext } from "../api/stage.js";
import { displayPath } from "../files/paths.js";
import type { LoadedStage } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import type { CommandOptions, CommandPrintout } from "./command-stage.js";
import { Conversation } from "./conversation.js";
import { Invocation, type Preset } from "./invocation.js";

const SKIP_STATUS = 80;
const VARIABLES = {
  LANG: "C",
  LC_ALL: "C",
  LANGUAGE: "C",
  TZ: "GMT",
  CDPATH: "",
  COLUMNS: "80",
  GREP_OPTIONS: "",
};
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\r": "\\r", "\t": "\\t" };

export class CramSession {
  private readonly salt = `CRAM${Math.random().toString(36).slice(2)}`;
  private readonly mark = new RegExp(`${this.salt} (\\d+)\\n`);
  private conversation: Conversation | undefined;
  private hasEndedEarly = false;

  constructor(
    private readonly stage: LoadedStage,
    private readonly job: Job,
    private readonly options: CommandOptions,
  ) {}

  async run(input: string, context?: CaseContext): Promise<CommandPrintout> {
    const conversation = this.conversation ?? (await this.start(input, context));
    if (this.job.resume) conversation.say(this.textFor(input));
    const { bytes, mark } = await conversation.upTo(this.mark);
    if (!mark && !conversation.exit)
      throw conversation.end("timeout", `timed out after ${this.job.timeout} s`, bytes);
    const readOnly = this.hasEndedEarly ? "it did not run, since the shell had exited" : undefined;
    this.hasEndedEarly ||= !mark;
    const status = mark?.[1] ?? "0";
    return { text: annotated(bytes) + (status === "0" ? "" : `[${status}]\n`), readOnly };
  }

  async close(): Promise<string> {
    const { conversation, job, options } = this;
    if (!conversation) return "";
    conversation.hangUp();
    const { bytes } = await conversation.upTo(undefined);
    const { exit } = conversation;
    if (!exit)
      throw conversation.end("timeout", `the shell had not exited after ${job.timeout} s`, bytes);
    conversation.stop();
    if (exit.status === SKIP_STATUS) options.skipFile(`the shell exited with ${SKIP_STATUS}`);
    else if (bytes !== "")
      throw conversation.end("threw", "the shell printed this after the last command:", bytes);
    else if (this.hasEndedEarly)
      options.note(
        `${displayPath(job.file)}: the shell exited with ${exit.status} in a command, so any after that did not run`,
      );
    return "";
  }

  /** The shell gets the whole script at once, so that a command which reads its stdin does not wait. */
  private async start(input: string, context: CaseContext | undefined): Promise<Conversation> {
    const { stage, job } = this;
    const preset: Preset = (folder, shell) => {
      const [cwd, tmp] = [join(folder, basename(job.file)), join(folder, "tmp")];
      for (const path of [cwd, tmp]) mkdirSync(path, { recursive: true });
      const files = { TESTDIR: dirname(job.file), TESTFILE: basename(job.file), TESTSHELL: shell };
      return {
        cwd,
        env: { ...VARIABLES, ...files, CRAMTMP: folder, TMPDIR: tmp, TEMP: tmp, TMP: tmp },
      };
    };
    const conversation = new Conversation(
      new Invocation(stage, job, [input], context, preset),
      job,
      this.options,
    );
    this.conversation = conversation;
    const script = job.resume ? [] : job.inputs.map((each) => this.textFor(each));
    conversation.say([`echo ${this.salt} 0\n`, ...script].join(""));
    if (!job.resume) conversation.hangUp();
    const { bytes, mark } = await conversation.upTo(this.mark);
    if (!mark) throw conversation.end("crashed", "the shell did not run its first command", bytes);
    return conversation;
  }

  private textFor(input: string): string {
    return `${input}\necho ${this.salt} $?\n`;
  }
}

/** Output as a `.t` file has it, in ASCII. */
function annotated(bytes: string): string {
  const escaped = (byte: string): string =>
    ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return bytes.replace(/[^\r\n]*(?:\r?\n|\r)|[^\r\n]+/g, (whole) => {
    const line = whole.endsWith("\n") ? whole.slice(0, -1) : `${whole} (no-eol)`;
    return /[^ -~]/.test(line) ? `${line.replace(/[^ -[\]-~]/g, escaped)} (esc)\n` : `${line}\n`;
  });
}
