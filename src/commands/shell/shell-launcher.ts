// Runs pipelines through the worker's long-lived shell, and works out how each program ended.
//
// A shell reports exit code 139 both for SIGSEGV and for `exit 139`. The two can be told apart,
// because after a signal the shell also prints a message, such as "Segmentation fault". The code
// below calls that message a remark.
//
// Some exit codes remain ambiguous. The shell may print no message for SIGINT, SIGPIPE or SIGTERM,
// and 126 or 127 may mean that the program could not start. The caller then runs the command again
// with `isExact`. That starts each program from a small Node process, the "waiter", which sees
// exactly how the program ends.

import { closeSync } from "node:fs";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { quote } from "../../plain/shell-quote.js";
import { CaseFault } from "../../protocol/faults.js";
import type { Pipeline, Program } from "../../protocol/loaded-stage.js";
import type { Ending, Launcher, Streams } from "../launcher.js";
import { CUT_OFF, type Feed } from "../launcher.js";
import { cannotStart, type Environment, locate, locateTool, openFile } from "../programs.js";
import type { Shell } from "./shell.js";
import { pipelineText, printing, wordFor } from "./shell-text.js";

const SIGNALLED = 128;
const { SIGINT, SIGPIPE, SIGTERM } = constants.signals;
const BROKEN_PIPE = SIGNALLED + SIGPIPE;
const AMBIGUOUS = [126, 127, SIGNALLED + SIGINT, BROKEN_PIPE, SIGNALLED + SIGTERM];

let serial = 0;

export class ShellLauncher implements Launcher {
  private hasStarted = false;
  private isFinished = false;

  constructor(
    private readonly shell: Shell,
    private readonly options: Streams & { readonly isExact: boolean },
  ) {
    for (const name of ["stdout", "stderr"] as const)
      shell.pipes[name].onData = (chunk) => options.onOutput(name, chunk);
  }

  async run(pipeline: Pipeline, environment: Environment, feed: Feed): Promise<Ending[]> {
    const { shell } = this;
    const missing = pipeline.find(
      ({ words: [name = ""] }) => !locate(name, environment).includes("/"),
    );
    if (missing && environment.env.PATH)
      throw cannotStart(missing, environment, "no such file or directory");

    const stream = Buffer.isBuffer(feed) ? undefined : feed;
    // Copy a stream with `dd` rather than `cat`. The `cat` of BusyBox or uutils uses splice(2),
    // which blocks the pipe's reader until more input arrives.
    const source = Buffer.isBuffer(feed)
      ? printing(feed)
      : feed && `${quote(locateTool("dd"))} bs=65536 <&3`;
    const isExact = this.options.isExact || pipeline.some((each) => !wordFor(each, environment));
    const text = pipelineText(shell, pipeline, environment, { source, isExact, serial: ++serial });
    const { stdin } = this.options;
    const opening = `exec 5<${quote(typeof stdin === "string" ? stdin : "/dev/null")}; `;
    stream?.pipe(shell.feed);
    const endings = this.endingsOf(pipeline, environment, isExact, stream);
    shell.send(this.hasStarted ? text : opening + text);
    this.hasStarted = true;
    return endings;
  }

  finish(milliseconds: number): Promise<boolean> {
    this.isFinished = true;
    return this.shell.release(milliseconds);
  }

  kill(): void {
    if (!this.isFinished) this.shell.kill();
  }

  private endingsOf(
    pipeline: Pipeline,
    environment: Environment,
    isExact: boolean,
    stream: Readable | undefined,
  ): Promise<Ending[]> {
    const endings = new Map<number, Ending | CaseFault>();
    const cutOff = new Set<number>();
    const ownSerial = String(serial);
    let hasRemark = false;

    const endingFrom = (program: Program, report: readonly string[]): Ending | CaseFault => {
      const [what, index, value = "", detail = ""] = report;
      const isCutOff = cutOff.has(Number(index));
      if (what === "unready") return whyUnready(program, environment);
      if (what === "status" && isExact)
        return {
          crash: `ended in an unknown way, because the process that monitored it exited with ${value}`,
        };
      if (what === "status") return endingByShell(Number(value), isCutOff, hasRemark);
      if (value !== "error") return endingByWaiter(value, detail, isCutOff);
      const error = Object.assign(new Error(), { errno: Number(detail) });
      return cannotStart(program, environment, error);
    };

    return new Promise<Ending[]>((resolve, reject) => {
      const end = (): void => {
        const all = pipeline.map(
          (_, index) =>
            endings.get(index) ?? {
              crash: "ended in an unknown way, because the shell reported no exit status",
            },
        );
        const fault = all.find((ending) => ending instanceof CaseFault);
        if (fault) reject(fault);
        else resolve(all as Ending[]);
      };
      this.shell.listener = {
        onRemark: () => {
          hasRemark = true;
        },
        onDeath: (how) =>
          reject(
            new CaseFault("crashed", `the shell that started ${pipeline[0]?.words[0]} ${how}`),
          ),
        onReport: (words) => {
          const index = Number(words[1]);
          const program = pipeline[index];
          if (words[0] === "cut") {
            if (words[2] === ownSerial) cutOff.add(index);
          } else if (program && !endings.has(index)) {
            endings.set(index, endingFrom(program, words));
            // Once every program has ended, close the input stream. Otherwise the `dd` process that
            // copies it into the pipeline would keep the pipeline running.
            if (stream && endings.size === pipeline.length) this.shell.feed.end();
          }
          if (words.at(-1) === "end") end();
        },
      };
    });
  }
}

function endingByShell(status: number, isCutOff: boolean, hasRemark: boolean): Ending {
  if (isCutOff && status === BROKEN_PIPE) return CUT_OFF;
  if (status > SIGNALLED && hasRemark)
    return { crash: `was killed by ${signalNamed(status - SIGNALLED)}` };
  return AMBIGUOUS.includes(status) ? { status, isAmbiguous: true } : { status };
}

/**
 * Interprets a report from the waiter, the Node process that started the program. `how` is "signal"
 * or "exit", and `detail` is the signal's name or the exit code.
 */
function endingByWaiter(how: string, detail: string, isCutOff: boolean): Ending {
  if (isCutOff && (detail === "SIGPIPE" || Number(detail) === BROKEN_PIPE)) return CUT_OFF;
  if (how === "signal") return { crash: `was killed by ${detail || "a signal"}` };
  return { status: Number(detail) };
}

function signalNamed(number: number): string {
  const [name] = Object.entries(constants.signals).find(([, each]) => each === number) ?? [];
  return name ?? `signal ${number}`;
}

/**
 * Works out why the shell could not enter the working directory or open a redirected file. Each
 * shell words those errors differently, so this opens the files itself to get a consistent message.
 */
function whyUnready(program: Program, environment: Environment): CaseFault {
  try {
    if (program.stdin !== undefined) closeSync(openFile(program.stdin, "r", environment.cwd));
    if (program.stdout !== undefined) closeSync(openFile(program.stdout, "a", environment.cwd));
  } catch (fault) {
    return fault as CaseFault;
  }
  return cannotStart(program, environment, `cannot enter ${environment.cwd}`);
}
