// Runs a cram file's commands: in one shell, in a fresh folder, with cram's variables.
//
// The shell reads them on its stdin, as under cram, so its messages have the same line numbers. But
// it gets each only when the last has ended, and in braces, between two marks. So a command cannot
// read the script, or swallow a later command, or redirect a mark.

import { mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { CaseContext } from "../api/stage.js";
import { SessionOver } from "../protocol/faults.js";
import type { LoadedStage } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import type { CommandOptions } from "./command-stage.js";
import { Conversation } from "./conversation.js";
import { chooseText, type Spellings, withAndWithoutLastByte } from "./cram-output.js";
import { Invocation, type Preset } from "./invocation.js";

const SKIP_STATUS = 80;
/** dash has no others. The least used come first, since a script that the file sources may want one. */
const DESCRIPTORS = [7, 8, 6, 5, 4, 9, 3];
/** The descriptor in `3>` or `>&3`. */
const REDIRECTED = /\b\d(?=[<>])|(?<=[<>]&)\d/g;
/**
 * Makes stdin an empty pipe, as programs such as `ag` tell one from `/dev/null`. Only a here-document
 * gives a pipe with no subshell around the command, and `eval` keeps it from moving the line numbers.
 * bash makes none for an empty one, and before 5.1 none at all. In zsh, `command read` fails, and
 * the `&&` keeps that from ending a shell that is under `set -e`.
 */
const EMPTY_PIPE = String.raw`\eval "$(\command printf 'exec <<E\n\nE')"; \command read -r _ && \command test -p /dev/stdin || exec </dev/null`;
const VARIABLES = {
  LANG: "C",
  LC_ALL: "C",
  LANGUAGE: "C",
  TZ: "GMT",
  CDPATH: "",
  COLUMNS: "80",
  GREP_OPTIONS: "",
};

export class CramSession {
  private readonly salt = Math.random().toString(36).slice(2);
  private readonly mark = new RegExp(`CRAM${this.salt} (\\d+)\\n`);
  /** The descriptor that the marks go to. It is one that the file has no use for. */
  private readonly descriptor: number;
  private readonly wrapping: readonly [before: string, after: string];
  private conversation: Conversation | undefined;

  constructor(
    private readonly stage: LoadedStage,
    private readonly job: Job,
    private readonly options: CommandOptions,
  ) {
    const used = job.inputs.join("\n").match(REDIRECTED)?.map(Number) ?? [];
    this.descriptor = DESCRIPTORS.find((each) => !used.includes(each)) ?? 7;
    this.wrapping = [
      `${this.marking()}; { { ${EMPTY_PIPE}; } 2>/dev/null; `,
      `} </dev/null ${this.descriptor}>&-; ${this.marking()}\n`,
    ];
  }

  async run(input: string, context?: CaseContext): Promise<string> {
    if (this.conversation?.exit && !this.job.resume) throw new SessionOver();
    if (!this.conversation || this.conversation.exit)
      this.conversation = await this.start(input, context);
    const { conversation, job } = this;
    const [before, after] = this.wrapping;
    conversation.say(`${before}${input}\n${after}`);
    const start = await conversation.upTo(this.mark);
    if (!start.mark && conversation.exit)
      throw conversation.end(
        "crashed",
        "the shell exited before it ran this command",
        this.own(start.bytes),
      );
    if (!start.mark)
      throw conversation.end(
        "timeout",
        `the shell waited ${job.timeout} s for the rest of this command; close its quote, bracket or here-document, on lines that begin with "  > "`,
        "",
      );

    const end = await conversation.upTo(this.mark);
    const bytes = this.own(start.bytes + end.bytes);
    if (!end.mark && !conversation.exit)
      throw conversation.end("timeout", `timed out after ${job.timeout} s`, bytes);
    if (bytes.includes(` ${this.descriptor}: Bad file descriptor`))
      throw conversation.end(
        "threw",
        `regtest has taken the descriptor ${this.descriptor}; to have it take another, name this one in a command, as in "# ${this.descriptor}>"`,
        bytes,
      );
    const status = Number(end.mark?.[1] ?? conversation.exit?.status);
    const statusLine = status === 0 ? "" : `[${status}]\n`;
    if (status !== 0) this.options.tellExit({ status, text: statusLine.trimEnd() });
    const { expected, isLast } = context?.attributes ?? {};
    // What the shell prints as it exits counts as the output of the file's last command.
    const parting = isLast || !end.mark ? await this.close() : "";
    const spellings: Spellings = (write) => {
      const output = write(bytes) + statusLine;
      if (!isLast) return [output];
      if (end.mark) return withAndWithoutLastByte(parting).map((rest) => output + write(rest));
      return status === 0 ? [output, ...withAndWithoutLastByte(bytes).map(write)] : [output];
    };
    return chooseText(this.stage, spellings, typeof expected === "string" ? expected : undefined);
  }

  /** Gives what the shell prints as it exits. */
  async close(): Promise<string> {
    const { conversation, job, options } = this;
    if (!conversation) return "";
    const bytes = await conversation.hangUp();
    const { exit } = conversation;
    if (!exit)
      throw conversation.end("timeout", `the shell had not exited after ${job.timeout} s`, bytes);
    conversation.stop();
    if (exit.status === SKIP_STATUS) options.skipFile(`the shell exited with ${SKIP_STATUS}`);
    return bytes;
  }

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
    const invocation = new Invocation(stage, job, [input], context, preset);
    const conversation = new Conversation(invocation, job, this.options);
    conversation.say(`exec ${this.descriptor}>&1; ${this.marking()}\n`);
    const { bytes, mark } = await conversation.upTo(this.mark);
    if (!mark) throw conversation.end("crashed", "the shell did not run its first command", bytes);
    return conversation;
  }

  /** No alias or function can take its place, and `set -x` does not trace it. */
  private marking(): string {
    return `{ \\command echo CRAM"${this.salt} $?" >&${this.descriptor}; } 2>/dev/null`;
  }

  /** Under `set -v`, and in a syntax error, the shell repeats what it has read. */
  private own(bytes: string): string {
    return this.wrapping.reduce((text, part) => text.replaceAll(part, ""), bytes);
  }
}
