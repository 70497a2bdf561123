// The interactive console (`--console STAGE`). Each line that the user types is run as a test case,
// and its output is printed. Lines that start with `#`, such as `#save`, are console commands.

import { dirname, resolve } from "node:path";
import { createInterface } from "node:readline";
import { FileError, UsageError } from "../files/errors.js";
import { exceeds, MAX_CASE_BYTES, overLimit } from "../files/limits.js";
import { withFinalNewline } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { BLOCK_FENCE } from "../layouts/dat/syntax.js";
import { entryFor, headerFor } from "../layouts/transcript.js";
import type { CoreOptions } from "../pool/core.js";
import { withStack } from "../protocol/faults.js";
import { hasSession } from "../protocol/stage-info.js";
import { showHidden } from "../report/visible.js";
import { plural } from "../report/wording.js";
import { openSuite } from "../run/execute/open-suite.js";
import { indexesOf } from "../run/find/select.js";
import type { Probe, Response } from "../run/probe/probe.js";
import { saveCases } from "../run/update/save.js";
import { ConsoleCore, startCoreAt } from "./console-core.js";
import { FAILED, INTERRUPTED, PASSED } from "./exit-status.js";
import { complain, note, print } from "./terminal.js";

const HELP = `#save FILE.dat        add the last input to that suite file, and its output to the goldens
#save --all FILE.dat  add every input since the session began
#load FILE            run a file's cases here
#list                 show the session's state
#new                  start afresh, with the core as it is now
#help                 show this
#quit                 leave, as an empty line does
The lines between two %%% lines are one case.
`;

const PROMPT = "Input: ";
const HISTORY_SIZE = 1000;

export async function runConsole(options: CoreOptions, stage: string): Promise<number> {
  const core = new ConsoleCore(options, stage);
  try {
    const { name } = (await core.probe()).stage;
    await print(`regtest ${name} console. #help lists the commands; an empty line ends it.\n`);
    return await new Console(core, options).run();
  } finally {
    await core.unload();
  }
}

class Console {
  /**
   * True if a user is typing in a terminal, where the input is already on the screen. Otherwise the
   * console echoes each line that it reads.
   */
  private readonly typed = process.stdin.isTTY === true && process.stdout.isTTY === true;
  private readonly reader = createInterface({
    input: process.stdin,
    output: this.typed ? process.stdout : undefined,
    historySize: HISTORY_SIZE,
    crlfDelay: Infinity,
  });
  private readonly lines = this.reader[Symbol.asyncIterator]();
  private ended = false;
  /** Every input since the console was started or reset, with its output. `#save` reads this. */
  private inputs: { readonly input: string; readonly text: string; readonly hasFailed: boolean }[] =
    [];
  private status = PASSED;

  constructor(
    private readonly core: ConsoleCore,
    private readonly options: CoreOptions,
  ) {
    this.reader.on("SIGINT", () => print("\n").then(() => process.exit(INTERRUPTED)));
    this.reader.on("close", () => {
      this.ended = true;
    });
  }

  /**
   * Reads and runs lines until the user quits, and returns the exit code. With piped input, nobody
   * is watching for errors, so a case that throws, hangs or crashes, or a failed `#` command, makes
   * the exit code 1.
   */
  async run(): Promise<number> {
    for (;;) {
      const line = await this.ask(PROMPT);
      if (!line?.trim() || line.trim() === "#quit") break;
      try {
        await (line.startsWith("#") ? this.command(line) : this.enter(line));
      } catch (error) {
        if (!(error instanceof UsageError || error instanceof FileError)) throw error;
        this.fail("error", error.message);
      }
    }
    this.reader.close();
    const closing = await this.core.current?.close();
    if (closing) await this.show(closing);
    return this.typed ? PASSED : this.status;
  }

  /**
   * Returns the object that runs inputs, after reloading the code under test if its source has been
   * edited. If reloading would lose the state built up by earlier inputs, this keeps the old code
   * and prints a note.
   */
  private async freshProbe(): Promise<Probe> {
    const [changed, probe] = [this.core.changedSource(), this.core.current];
    const hasState = probe && hasSession(probe.stage) && this.inputs.length > 0;
    if (changed && !hasState) await this.core.unload();
    else if (changed)
      note(
        `${displayPath(changed)} has changed, so this session's code is stale; #new loads it again`,
      );
    return this.core.probe();
  }

  private async ask(prompt: string): Promise<string | undefined> {
    if (prompt === PROMPT) await print("\n");
    if (this.typed && !this.ended) {
      this.reader.setPrompt(prompt);
      this.reader.prompt(true);
    } else {
      await print(prompt);
    }
    const { value, done } = await this.lines.next();
    const line: string | undefined = done ? undefined : value.replace(/^\ufeff/, "");
    if (done || !this.typed) await this.show({ text: `${line ?? ""}\n`, fault: undefined });
    return line;
  }

  private async enter(line: string): Promise<void> {
    if (!BLOCK_FENCE.test(line)) return this.runCase(line, true);
    const block: string[] = [];
    for (;;) {
      const next = await this.ask("  ...: ");
      if (next === undefined) throw new FileError("the %%% block is never closed");
      if (BLOCK_FENCE.test(next)) return this.runCase(block.join("\n"), true);
      block.push(next);
    }
  }

  private async runCase(input: string, isOnScreen: boolean): Promise<void> {
    if (exceeds(input, MAX_CASE_BYTES)) throw new FileError(overLimit("the case", MAX_CASE_BYTES));
    const {
      text,
      fault,
      echo = input,
      isQuiet,
      note: remark,
    } = await (await this.freshProbe()).run(input);
    if (remark && this.inputs.length === 0) note(remark);
    this.inputs.push({ input, text, hasFailed: fault !== undefined });
    const header = headerFor(input);
    const entry = fault ? header : isQuiet ? "" : entryFor(echo, text);
    await this.show({
      text: isOnScreen && entry.startsWith(header) ? entry.slice(header.length) : entry,
      fault,
    });
  }

  private async show({ text, fault }: Response): Promise<void> {
    await print(process.stdout.isTTY ? showHidden(text) : text);
    if (!fault) return;
    this.fail(fault.kind, withStack(fault));
    const stage = this.core.current?.stage;
    if (fault.kind === "threw" || !stage || !hasSession(stage)) return;
    this.inputs = [];
    note("the session starts afresh");
  }

  private fail(what: string, message: string): void {
    complain(what, message);
    this.status = FAILED;
  }

  private async command(line: string): Promise<void> {
    const [, name, all, argument = ""] = /^#(\S*)\s*(--all(?!\S))?\s*(.*?)\s*$/s.exec(line) ?? [];
    const path = (): string => {
      if (argument === "") throw new UsageError(`#${name} needs a file`);
      return resolve(argument.replace(/^(["'])(.*)\1$/, "$2"));
    };
    switch (name) {
      case "save":
        return this.save(path(), all !== undefined);
      case "load":
        return this.load(path());
      case "list":
        return this.list();
      case "new":
        this.inputs = [];
        await this.show({
          fault: (await this.core.current?.close())?.fault,
          text: "Starting afresh.\n",
        });
        await this.freshProbe();
        return;
      case "help":
        return print(HELP);
      default:
        // Any other `#` line is a mistyped command, or a comment in a suite file that is piped in.
        if (/^[a-z]+$/.test(name ?? "")) note(`#${name} is not a command; #help lists them`);
    }
  }

  private async list(): Promise<void> {
    const probe = await this.freshProbe();
    const { text, fault } = await probe.list();
    await this.show({
      text: text || `The stage ${probe.stage.name} has no state to list.\n`,
      fault,
    });
  }

  private async load(path: string): Promise<void> {
    const { stage, core } = await this.freshProbe();
    const open = await openSuite({ path, stage, core, goldens: [] }, { note });
    for (const index of indexesOf(open.cases))
      if (open.marks.get(index)?.kind !== "skip")
        await this.runCase(open.cases.at(index) ?? "", false);
  }

  /**
   * Appends the last input (or all inputs) to a suite file, and the output to its goldens. The
   * inputs are run again on a separate copy of the code under test, because the file may have a
   * different config, and because the state built up in the console must not be disturbed.
   */
  private async save(path: string, savesAll: boolean): Promise<void> {
    const chosen = savesAll
      ? this.inputs.filter(({ hasFailed }) => !hasFailed)
      : this.inputs.slice(-1);
    if (chosen.length === 0) throw new UsageError("there is no input to save yet");
    const { stage } = await this.core.probe();
    const core = await startCoreAt(dirname(path), {
      ...this.options,
      isSetUp: true,
      inspect: false,
    });
    const inputs = chosen.map(({ input }) => input);
    const { line, goldens, outputs } = await saveCases(core, stage, path, inputs).finally(() =>
      core.close(),
    );

    const what = savesAll ? ` ${plural(inputs.length, "input")} from` : " as";
    const andGoldens = goldens.length > 0 ? `, and in ${goldens.join(" and ")}` : "";
    await print(
      `Saved${what} ${displayPath(path)}:${line}${savesAll ? " on" : ""}${andGoldens}.\n`,
    );
    const leftOut = savesAll ? this.inputs.length - inputs.length : 0;
    if (leftOut > 0) note(`${plural(leftOut, "input")} failed, and so could not be saved`);
    for (const [at, { input, text }] of chosen.entries()) {
      const output = outputs[at] ?? "";
      if (withFinalNewline(text).endsWith(output)) continue;
      const recorded = savesAll ? entryFor(input, output).slice(1) : output;
      await this.show({ text: `There it prints:\n${recorded}`, fault: undefined });
      if (!savesAll && hasSession(stage))
        await print(
          "If it depends on the inputs before it, #save --all FILE.dat saves those too.\n",
        );
    }
  }
}
