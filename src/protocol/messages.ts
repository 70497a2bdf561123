// The messages that the main thread and the workers exchange.

import type { InlineCase } from "../api/format.js";
import type { FaultKind, Memory } from "../api/report.js";
import type { CaseContext } from "../api/stage.js";
import type { NamedOutputs } from "./named-outputs.js";
import type { CoreInfo, StageInfo } from "./stage-info.js";

/** Says which code under test a worker loads. The default is the built-in BASIC compiler. */
export interface CoreSource {
  readonly config?: string;
  readonly exec?: Exec;
  /**
   * True if each reply should list the newly discovered source files of the code under test, for
   * `--watch`.
   */
  readonly tellSources?: boolean;
  /** True to wait for a debugger to attach before loading the code under test. */
  readonly inspect?: boolean;
}

/** The command given with `--exec`, which runs in place of every stage. */
export interface Exec {
  readonly command: string;
  readonly folder: string;
  readonly golden?: string;
}

/**
 * The functions a stage can have besides `run`, and the result of each for one input. Like cases,
 * they are called in a worker.
 */
export interface Callbacks {
  read: InlineCase[];
  write: string[] | undefined;
  normalize: {
    readonly expected: string;
    readonly actual: string;
    /** The format's reason, if any, why an update must not write this output. */
    readonly refusal?: string;
    /** The reason why normalising failed, if it did. Both texts are then unchanged. */
    readonly remark?: string;
  };
  todo: boolean;
  skip: boolean;
}

/** A unit of work for a worker: some or all of one file's cases, to run through one stage. */
export interface Job {
  readonly stage: StageInfo;
  readonly file: string;
  readonly inputs: readonly string[];
  /** Where each input comes from (its file, line and so on). The built-in core is not told. */
  readonly contexts?: readonly CaseContext[];
  /**
   * The number of texts to print for each case. It is 2 for a `.dat` with both a `.txt` and an
   * `.out` golden, and otherwise 1.
   */
  readonly views: number;
  /**
   * What to do after the last case with the stage's session (the state that its cases share):
   * `close` it, `hold` it open for a later job, or `list` its state as text and keep it open.
   */
  readonly ending: "close" | "hold" | "list";
  /** The time limit for each case, in seconds. */
  readonly timeout: number;
  /**
   * True if the inputs differ from the contents of `file`, as when the user types them at regtest's
   * interactive console. A command that reads a file is then given a temporary file that contains
   * the inputs.
   */
  readonly isDetached?: boolean;
  /**
   * True to continue with the state that an earlier job's cases left in this worker, if any, rather
   * than open the stage afresh.
   */
  readonly resume?: boolean;
  /** True to leave a command's `{tmp}` in place, so that it can be kept if the case fails. */
  readonly keepsTmp?: boolean;
  /** True to run the whole job in a new process, so that no other job's cases can affect it. */
  readonly alone?: boolean;
  /** If set, the worker measures the cases' memory leaks instead of returning their output. */
  readonly measure?: "quick" | "thorough";
  /**
   * If set, the cases are not run. The worker calls the stage's function of this name, such as
   * `normalize`, on each input. `expected` has each case's expected text, for the functions that
   * need it.
   */
  readonly callback?: { readonly name: keyof Callbacks; readonly expected?: readonly string[] };
}

/** Used as the case index of a failure that belongs to the whole file rather than to one case. */
export const WHOLE_FILE = -1;

/** A failure of a case other than wrong output, such as an exception, a crash or a timeout. */
export interface Fault {
  /**
   * The case's index. An index equal to the number of cases means that the failure came after the
   * last case, as when the stage's `close()` throws.
   */
  readonly index: number;
  readonly kind: FaultKind;
  readonly message: string;
  /** For a case that threw: the stack frames in the user's own code, one on each line. */
  readonly stack?: string;
  /** For a flaky case: two different outputs that it produced. */
  readonly outputs?: readonly [string, string];
  /**
   * True if the case never ran, because the shell that its file's cases share had already ended.
   */
  readonly isUnrun?: true;
}

/**
 * A job's output for one golden. The cases' texts are concatenated, because sending one large value
 * between threads or processes is much faster than sending many small ones.
 */
export interface Printed {
  /**
   * The output of all the cases, concatenated. For several cases it is usually sent as UTF-8 bytes.
   *
   * This field is not `readonly`: if the output equals the golden, the main thread saves memory by
   * making the two share one copy.
   */
  entries: Uint8Array | string;
  /** The length of each case's text in `entries`, in UTF-16 code units rather than bytes. */
  readonly lengths: readonly number[];
  /** The text printed before the first case by a command that runs a whole `.dat` file. */
  readonly opening?: string;
  /** The text printed after the last case, such as the result of a session's `close()`. */
  readonly closing: string | undefined;
}

/** Extra information about a case that ran, besides its output. */
export interface Remarks {
  /**
   * Text that the stage asked to have shown after `Input:` in the golden, in place of the case's
   * real input.
   */
  readonly echo?: string;
  /** The case's outputs, if it has bytes or several outputs. Its entry is then empty. */
  readonly outputs?: NamedOutputs;
  /** What a command printed on a stream that has no golden. */
  readonly uncompared?: string;
  /** The reason, if any, why an update must not write this case's output. */
  readonly refusal?: string;
  /** A command's exit status, if it is not 0 and the case's output records it. */
  readonly exit?: number;
}

/** What a report shows of the command that ran a case. */
export interface ShownCommand {
  /** The command as a line for a shell, in which `$tmp` stands for its temporary folder. */
  readonly line: string | undefined;
  /** The path of that folder, if the job has `keepsTmp` and the command has used one. */
  readonly tmp: string | undefined;
}

/** How a case ended. Every case starts as `not run` until a worker reports otherwise. */
export interface CaseRecord extends Remarks {
  readonly ending: "not run" | "finished" | Fault;
}

export function faultIn({ ending }: CaseRecord): Fault | undefined {
  return typeof ending === "object" ? ending : undefined;
}

export interface JobOutcome {
  /**
   * The output for each golden. A case whose output is included here has finished, unless it is
   * also listed in `faults`.
   */
  readonly views: readonly Printed[];
  readonly faults: readonly Fault[];
  readonly remarks?: ReadonlyMap<number, Remarks>;
  readonly commands?: ReadonlyMap<number, ShownCommand>;
  readonly note?: string;
  /** True if any case returned an `echo` (text to show instead of its input). */
  readonly usesEcho?: boolean;
  /** Set if the test file asked to be skipped while running, as with `exit 80` in cram. */
  readonly skipReason?: string;
  readonly memory?: Memory;
  /** How long the job took. */
  readonly milliseconds?: number;
  /** For a job with a `callback`: the function's result for each input. */
  readonly values?: readonly unknown[];
}

/** The methods that the main thread can call on a worker, and the result of each. */
interface Answers {
  describe: CoreInfo;
  /** Why the command failed, followed by what it printed. Undefined if it succeeded. */
  setup: string | undefined;
  /**
   * `milliseconds` is the time spent running the cases. `waited` is the time spent afterwards,
   * waiting for timers and other asynchronous work that the cases left pending.
   */
  run: { outcomes: JobOutcome[]; milliseconds: number; waited: number };
}

export type Call =
  | { readonly method: "describe" }
  /** Runs the `setup` of the stage with this id, or else that of the config. */
  | { readonly method: "setup"; readonly stage?: number }
  | { readonly method: "run"; readonly jobs: readonly Job[] };

export type Answer<C extends Call> = Answers[C["method"]];

/**
 * Where a worker records which case it is running (its "beacon"). A thread uses shared memory, and
 * a process uses a file. The worker may also put temporary files in that file's folder, which is
 * removed after the run.
 */
export type BeaconAddress = SharedArrayBuffer | string;

/**
 * The size of a worker's record of its progress, which is three 32-bit integers: a step counter,
 * the job's index and the case's index.
 */
export const BEACON_BYTES = 12;

export interface Request {
  readonly source: CoreSource;
  readonly beacon: BeaconAddress;
  readonly call: Call;
}

export type Reply = ({ readonly answer: unknown } | { readonly usageError: string }) & {
  readonly sources?: readonly string[];
};
