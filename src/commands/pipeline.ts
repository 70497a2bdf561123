// Runs a parsed command (a "script") such as `a | b && c`, one pipeline after another, and works
// out its exit code from how each program ended.

import { CaseFault } from "../protocol/faults.js";
import type { Pipeline, Script } from "../protocol/loaded-stage.js";
import type { Ending, Launcher, Streams } from "./launcher.js";
import type { Environment } from "./programs.js";
import { Shell } from "./shell/shell.js";
import { ShellLauncher } from "./shell/shell-launcher.js";
import { SpawnLauncher } from "./spawn/spawn-launcher.js";

/** Rewrites a program's command line before it starts, for example to run it under valgrind. */
export type Wrapper = (words: readonly string[], environment: Environment) => readonly string[];

export interface RunOptions extends Streams {
  readonly wrapper?: Wrapper;
  /**
   * True to start each program from a small Node process, which can tell `exit 143` from death by
   * SIGTERM where a shell cannot. This adds about 40 ms for each program, but an `AmbiguousStatus`
   * is never thrown.
   */
  readonly isExact: boolean;
  /** How long to wait for output from background processes after the programs have exited. */
  readonly lingerMilliseconds: number;
}

export interface Exit {
  readonly status: number;
  /** The name of the program whose exit code is `status`. */
  readonly program: string;
  /** The exit code of every program in the last pipeline that ran. */
  readonly statuses: readonly number[];
  /** True if a background process that the command started still has stdout or stderr open. */
  readonly isOutputOpen?: boolean;
}

/**
 * Thrown when the shell reports an exit code that may mean a crash, such as 143 (SIGTERM, or just
 * `exit 143`). The caller catches it and runs the command again to find out which. The user sees
 * this error only if the two runs end differently.
 */
export class AmbiguousStatus extends CaseFault {
  constructor(
    program: string,
    status: number,
    private readonly exit: Exit,
  ) {
    super(
      "crashed",
      `${program} ended with ${status}, which may stand for a crash, but ended differently when it was run again to check; make it end the same way on every run`,
    );
  }

  isLike({ program, statuses }: Exit): boolean {
    return program === this.exit.program && statuses.join() === this.exit.statuses.join();
  }
}

export class RunningScript {
  /** Resolves when the command has finished. Rejects if a program cannot start, or crashes. */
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

/**
 * Returns a pipeline's exit code: the last non-zero one, as with a shell's `pipefail` option.
 * Throws if a program crashed, or may have crashed.
 */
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
