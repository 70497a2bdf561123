// What passes between the main thread and a worker.

import type { InlineCase } from "../api/format.js";
import type { FaultKind, Memory } from "../api/report.js";
import type { CaseContext } from "../api/stage.js";
import type { CoreInfo, StageInfo } from "./stage-info.js";

/** Which core to load. With no config, it is the built-in one. */
export interface CoreSource {
  readonly config?: string;
  readonly exec?: Exec;
  /** Each reply is to name the files that the core has come to depend on. */
  readonly tellSources?: boolean;
  /** Wait for a debugger first. */
  readonly inspect?: boolean;
}

/** The command that stands in for every stage. */
export interface Exec {
  readonly command: string;
  readonly folder: string;
  readonly golden?: string;
}

/** A stage's other functions, and what each gives for one input. They run as its cases do. */
export interface Callbacks {
  read: InlineCase[];
  write: string[] | undefined;
  normalize: {
    readonly expected: string;
    readonly actual: string;
    /** Why the format will not record this output. */
    readonly refusal?: string;
    /** Why the texts are not normalized, if they could not be. */
    readonly remark?: string;
  };
  todo: boolean;
  skip: boolean;
}

/** Some of one file's cases, to run through one stage. */
export interface Job {
  readonly stage: StageInfo;
  readonly file: string;
  readonly inputs: readonly string[];
  /** One for each input, if the stage takes them. */
  readonly contexts?: readonly CaseContext[];
  /** How many of the stage's views are wanted. */
  readonly views: number;
  /** What follows the cases. `hold` and `list` keep the session open in the worker. */
  readonly ending: "close" | "hold" | "list";
  /** Seconds for one case. */
  readonly timeout: number;
  /** The inputs are not what `file` holds, so a program that reads a file is given a stand-in. */
  readonly isDetached?: boolean;
  /** Go on with the session that the worker holds, if it holds one. */
  readonly resume?: boolean;
  /** Run all of it in a new process, which no other case has touched. */
  readonly alone?: boolean;
  /** Measure what the cases leak, in place of printing them. */
  readonly measure?: "quick" | "thorough";
  /** Call this in place of the stage. Some need each case's expected text. */
  readonly callback?: { readonly name: keyof Callbacks; readonly expected?: readonly string[] };
}

/** The index that stands for a whole file, where no one case can be blamed. */
export const WHOLE_FILE = -1;

export interface Fault {
  /** The case's index. The one after the last stands for the closing. */
  readonly index: number;
  readonly kind: FaultKind;
  readonly message: string;
  /** For a case that threw: the frames of the user's own code, one on each line. */
  readonly stack?: string;
  /** For a flaky case: two things that it printed. */
  readonly outputs?: readonly [string, string];
  /** Its session had ended before it. */
  readonly isUnrun?: true;
}

/** One view of a job's cases. It is in one piece because a message costs by the piece. */
export interface Printed {
  /** The cases' entries: in UTF-8 if they are many. The main thread may swap them for equal ones. */
  entries: Uint8Array | string;
  /** The length of each case's entry, as a string. */
  readonly lengths: readonly number[];
  /** What a file command prints before its first case. */
  readonly opening?: string;
  readonly closing: string | undefined;
}

/** What a case has to say besides its text. */
export interface Remarks {
  /** What it has asked to be shown as, in place of its input. */
  readonly echo?: string;
  /** What a command printed on a stream that has no golden. */
  readonly uncompared?: string;
  /** Why its output is not to be recorded. */
  readonly refusal?: string;
  readonly exit?: ExitLine;
}

/** A command's exit status, and the line of its output that records it. */
export interface ExitLine {
  readonly status: number;
  readonly text: string;
}

/** How a case has ended. Each starts as `not run`, and only what a worker reports changes that. */
export interface CaseRecord extends Remarks {
  readonly ending: "not run" | "finished" | Fault;
}

export function faultIn({ ending }: CaseRecord): Fault | undefined {
  return typeof ending === "object" ? ending : undefined;
}

export interface JobOutcome {
  /** Each case with an entry here has finished, unless it has a fault. */
  readonly views: readonly Printed[];
  readonly faults: readonly Fault[];
  readonly remarks?: ReadonlyMap<number, Remarks>;
  readonly note?: string;
  /** Some case has returned an `echo`. */
  readonly usesEcho?: boolean;
  /** The file has asked to be skipped, as it ran. */
  readonly skipReason?: string;
  readonly memory?: Memory;
  /** What a callback gave for each input. */
  readonly values?: readonly unknown[];
}

/** What the main thread can ask, and what it gets back. */
interface Answers {
  describe: CoreInfo;
  setup: undefined;
  /** `waited` is the time after the cases, for what they left behind. */
  run: { outcomes: JobOutcome[]; milliseconds: number; waited: number };
}

export type Call =
  | { readonly method: "describe" | "setup" }
  | { readonly method: "run"; readonly jobs: readonly Job[] };

export type Answer<C extends Call> = Answers[C["method"]];

/**
 * Where the worker shows which case it is in: shared memory for a thread, and for a process a file,
 * in a folder that the worker may use too and that is removed after the run.
 */
export type BeaconAddress = SharedArrayBuffer | string;

/** A beacon is three 32-bit numbers. */
export const BEACON_BYTES = 12;

export interface Request {
  readonly source: CoreSource;
  readonly beacon: BeaconAddress;
  readonly call: Call;
}

export type Reply = ({ readonly answer: unknown } | { readonly usageError: string }) & {
  readonly sources?: readonly string[];
};
