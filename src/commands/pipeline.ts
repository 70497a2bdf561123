// Runs a script, a pipeline after another, and sees how each program ends.

import { CaseFault } from "../protocol/faults.js";
import type { Pipeline, Script } from "../protocol/loaded-stage.js";
import type { Ending, Launcher, Streams } from "./launcher.js";
import type { Environment } from "./programs.js";
import { Shell } from "./shell/shell.js";
import { ShellLauncher } from "./shell/shell-launcher.js";
import { SpawnLauncher } from "./spawn/spawn-launcher.js";

/** Gives the words to start in place of a program's. */
export type Wrapper = (words: readonly string[], environment: Environment) => readonly string[];

export interface RunOptions extends Streams {
  readonly wrapper?: Wrapper;
  /** It takes 40 ms more for each program, but never throws an `AmbiguousStatus`. */
  readonly isExact: boolean;
  /** How long to wait for the output of what the programs have left running. */
  readonly lingerMilliseconds: number;
}

export interface Exit {
  readonly status: number;
  /** The program that the status is from. */
  readonly program: string;
  /** Those of all the programs of its last pipeline. */
  readonly statuses: readonly number[];
  /** Something that it started still holds its output open. */
  readonly isOutputOpen?: boolean;
}

export class AmbiguousStatus extends CaseFault {
  constructor(
    program: string,
    status: number,
    private readonly exit: Exit,
  ) {
    super(
      "crashed",
      `${program} ended with ${status}, which may stand for a crash, and did not when it was run again`,
    );
  }

  isLike({ program, statuses }: Exit): boolean {
    return program === this.exit.program && statuses.join() === this.exit.statuses.join();
  }
}

export class RunningScript {
  /** Rejects with a fault if a program cannot start, or crashes. */
  readonly done: Promise<Exit>;
  private readonly launcher: Launcher;
  private isKilled = false;

  constructor(script: Script, environment: Environment, options: RunOptions) {
    const shell = Shell.take();
    this.launcher = shell ? new ShellLauncher(shell, options) : new SpawnLauncher(options);
    this.done = this.run(script, environment, options);
  }

  kill(): void {
    if (!this.isKilled) this.launcher.kill();
    this.isKilled = true;
  }

  private async run(script: Script, environment: Environment, options: RunOptions): Promise<Exit> {
    const { wrapper = (words) => words, lingerMilliseconds, stdin } = options;
    let exit: Exit = { status: 0, program: "", statuses: [] };
    try {
      for (const pipeline of script) {
        if (exit.status !== 0 || this.isKilled) break;
        const wrapped = pipeline.map((each) => ({
          ...each,
          words: wrapper(each.words, environment),
        }));
        const feed = typeof stdin === "object" && pipeline === script.at(-1) ? stdin : undefined;
        exit = exitOf(pipeline, await this.launcher.run(wrapped, environment, feed));
      }
    } catch (error) {
      await this.launcher.finish(0);
      throw error;
    }
    const hasOutputEnded = await this.launcher.finish(lingerMilliseconds);
    return { ...exit, isOutputOpen: !hasOutputEnded };
  }
}

/** A pipeline's status is its last that is not 0, as under a shell's `pipefail`. */
function exitOf(pipeline: Pipeline, endings: readonly Ending[]): Exit {
  const nameAt = (index: number): string => pipeline.at(index)?.words[0] ?? "";
  const statuses = endings.map((ending, index) => {
    if ("crash" in ending) throw new CaseFault("crashed", `${nameAt(index)} ${ending.crash}`);
    return ending.status;
  });
  const last = statuses.findLastIndex((status) => status !== 0);
  const exit = { status: statuses[last] ?? 0, program: nameAt(last), statuses };
  const unsure = endings.findIndex((ending) => "isAmbiguous" in ending);
  if (unsure >= 0) throw new AmbiguousStatus(nameAt(unsure), statuses[unsure] ?? 0, exit);
  return exit;
}
