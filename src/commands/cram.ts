// Runs the commands of a cram test file (`.t`) in one shell, in a fresh folder, with the
// environment variables that cram sets.
//
// The shell reads the commands from its stdin, as it does under cram, so its error messages have
// the same line numbers. Unlike cram, regtest sends a command only after the previous one has
// finished, and wraps it roughly as `echo MARK; { COMMAND; } </dev/null; echo MARK $?`. The marks
// show where the command's output starts and ends. The wrapping keeps a command from reading the
// script, consuming a later command, or redirecting a mark.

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
/**
 * regtest has the shell print a marker line around each command's output, on one of these file
 * descriptors. The least commonly used come first, to avoid a clash with any script that the test
 * sources. None is above 9, which is the limit in the dash shell.
 */
const DESCRIPTORS = [7, 8, 6, 5, 4, 9, 3];
/** Matches the file descriptor in a redirection, such as the 3 in `3>` or `>&3`. */
const REDIRECTED = /\b\d(?=[<>])|(?<=[<>]&)\d/g;
/**
 * Shell code that makes stdin an empty pipe, or `/dev/null` if that fails. A pipe is preferred
 * because some programs, such as the search tool `ag`, behave differently with `/dev/null`.
 *
 * - The pipe comes from a here-document. Any other way would run the test's command in a subshell.
 * - `eval` lets the here-document fit on one line. Extra lines would shift the line numbers in the
 *   shell's error messages.
 * - The here-document holds a blank line, because bash makes no pipe for an empty one. `read` then
 *   consumes that line.
 * - `test -p` checks that stdin really is a pipe. Before version 5.1, bash always uses a file.
 * - `read` is followed by `&&` for the sake of zsh, where `command read` fails. With `;`, that
 *   failure would end the shell under `set -e`.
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
  /**
   * The file descriptor on which the shell prints a marker line before and after each command. It
   * is chosen to be one that the test file does not use.
   */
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
        `regtest has taken the descriptor ${this.descriptor} for its own use; to make it use another, mention this one in any command of the file, as in "# ${this.descriptor}>"`,
        bytes,
      );
    const status = Number(end.mark?.[1] ?? conversation.exit?.status);
    const statusLine = status === 0 ? "" : `[${status}]\n`;
    if (status !== 0) this.options.tellExit(status);
    const { expected, isLast } = context?.attributes ?? {};
    // Anything that the shell prints as it exits counts as output of the file's last command.
    const parting = isLast || !end.mark ? await this.close() : "";
    const spellings: Spellings = (write) => {
      const output = write(bytes) + statusLine;
      if (!isLast) return [output];
      if (end.mark) return withAndWithoutLastByte(parting).map((rest) => output + write(rest));
      return status === 0 ? [output, ...withAndWithoutLastByte(bytes).map(write)] : [output];
    };
    return chooseText(this.stage, spellings, typeof expected === "string" ? expected : undefined);
  }

  /** Ends the shell, and returns what it prints as it exits. */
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

  /**
   * Returns the shell command that prints a marker line, which delimits a command's output and
   * gives the last exit code. It is written so that no alias or function can override `echo`, and
   * so that `set -x` does not trace it.
   */
  private marking(): string {
    return `{ \\command echo CRAM"${this.salt} $?" >&${this.descriptor}; } 2>/dev/null`;
  }

  /**
   * Removes regtest's wrapper code from the output. The shell echoes that code under `set -v`, and
   * when it reports a syntax error.
   */
  private own(bytes: string): string {
    return this.wrapping.reduce((text, part) => text.replaceAll(part, ""), bytes);
  }
}
