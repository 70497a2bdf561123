// Runs pipelines through the worker's shell.
//
// A shell gives 139 both for SIGSEGV and for `exit 139`, but of the signal it also says so in words.
// It says nothing of a few signals, and a program that could not start is a bare status too. Those
// statuses are *ambiguous*, and only a launcher that is exact can settle them.

import { closeSync } from "node:fs";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { CaseFault } from "../../protocol/faults.js";
import type { Pipeline, Program } from "../../protocol/loaded-stage.js";
import type { Ending, Launcher, Streams } from "../launcher.js";
import { CUT_OFF, type Feed } from "../launcher.js";
import { cannotStart, type Environment, locate, locateTool, openFile } from "../programs.js";
import type { Shell } from "./shell.js";
import { pipelineText, printing, quote, wordFor } from "./shell-text.js";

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
    // The `cat` of BusyBox or uutils would splice, which blocks the pipe's reader until more input comes.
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
      if (what === "status" && isExact) return { crash: `was lost, with the status ${value}` };
      if (what === "status") return endingByShell(Number(value), isCutOff, hasRemark);
      if (value !== "error") return endingByWaiter(value, detail, isCutOff);
      const error = Object.assign(new Error(), { errno: Number(detail) });
      return cannotStart(program, environment, error);
    };

    return new Promise<Ending[]>((resolve, reject) => {
      const end = (): void => {
        const all = pipeline.map((_, index) => endings.get(index) ?? { crash: "was lost" });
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
            // Until its input ends, the `dd` that feeds it would hold the pipeline open.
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

/** `how` is `signal` or `exit`, and `detail` says which. */
function endingByWaiter(how: string, detail: string, isCutOff: boolean): Ending {
  if (isCutOff && (detail === "SIGPIPE" || Number(detail) === BROKEN_PIPE)) return CUT_OFF;
  if (how === "signal") return { crash: `was killed by ${detail || "a signal"}` };
  return { status: Number(detail) };
}

function signalNamed(number: number): string {
  const [name] = Object.entries(constants.signals).find(([, each]) => each === number) ?? [];
  return name ?? `signal ${number}`;
}

/** The shell could not enter the folder, or open a file. Shells word that in many ways, so we try it too. */
function whyUnready(program: Program, environment: Environment): CaseFault {
  try {
    if (program.stdin !== undefined) closeSync(openFile(program.stdin, "r", environment.cwd));
    if (program.stdout !== undefined) closeSync(openFile(program.stdout, "a", environment.cwd));
  } catch (fault) {
    return fault as CaseFault;
  }
  return cannotStart(program, environment, `cannot enter ${environment.cwd}`);
}
