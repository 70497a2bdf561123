// What passes between the main thread and a worker. Only workers load a core.

import type { FaultKind, Memory } from "../api/verdicts.js";

/** The build puts all its files in one folder. */
export const WORKER_ENTRY = new URL("./worker.js", import.meta.url);
export const MAX_WORKERS = 256;

/** Which core to load. With neither field, it is the built-in one. */
export interface CoreSource {
  readonly config?: string;
  /** The command that stands in for every stage, and the folder that it runs in. */
  readonly exec?: { readonly command: readonly string[]; readonly folder: string };
}

export interface StageInfo {
  readonly name: string;
  readonly kind: "function" | "session" | "case command" | "file command";
  readonly secondView: boolean;
  readonly keepBlankLines: boolean;
  readonly consoleOnly: boolean;
}

export interface CoreInfo {
  readonly stages: readonly StageInfo[];
  readonly exclude: readonly string[];
  readonly timeout: number | undefined;
}

/** Whether each case can run without the others. */
export function isIndependent({ kind }: StageInfo): boolean {
  return kind === "function" || kind === "case command";
}

/** Some of one file's cases, to run through one stage. */
export interface Job<Inputs = readonly string[]> {
  readonly stage: StageInfo;
  readonly file: string;
  readonly inputs: Inputs;
  /** 2 if the second view is wanted too. */
  readonly views: 1 | 2;
  /** What follows the cases. `hold` and `list` keep the session open in the worker. */
  readonly ending: "close" | "hold" | "list";
  /** Go on with the session that the worker holds, if it holds one. */
  readonly resume?: boolean;
  /** Run all of it in a new process, which no other case has touched. */
  readonly alone?: boolean;
  /** Measure what the cases leak, in place of printing them. */
  readonly measure?: "quick" | "thorough";
}

/** A whole file's job, whose inputs become strings only as they are sent. */
export type FileJob = Job<{
  readonly length: number;
  at(index: number): string | undefined;
  slice(start: number, end: number): readonly string[];
}>;

export interface Fault {
  /** The case's index. The one after the last stands for the closing. */
  readonly index: number;
  readonly kind: FaultKind;
  readonly message: string;
  /** For a flaky case: what it printed in another run. */
  readonly otherOutput?: string;
}

/** One view of a job's cases. It is in one piece because a message costs by the piece. */
export interface Printed {
  /** The entries, in UTF-8. The main thread may swap them for a golden's equal ones. */
  bytes: Uint8Array;
  /** The length of each case's entry, as a string. */
  readonly lengths: readonly number[];
  readonly closing: string | undefined;
}

export interface Outcome {
  readonly views: readonly Printed[];
  readonly faults: readonly Fault[];
  /** What quiet cases would have echoed. */
  readonly echoes: readonly (readonly [index: number, echo: string])[];
  readonly memory?: Memory;
}

/** What the main thread can ask, and what it gets back. */
export interface Service {
  describe(): Promise<CoreInfo>;
  /** The files that the core is made of. */
  sources(): Promise<string[]>;
  run(jobs: readonly Job[]): Promise<{ outcomes: Outcome[]; milliseconds: number }>;
}

export type Call =
  | { readonly method: "describe" | "sources" }
  | { readonly method: "run"; readonly jobs: readonly Job[] };

export type Answer<C extends Call> = Awaited<ReturnType<Service[C["method"]]>>;

/** Where the worker shows which case it is in: shared memory for a thread, a file for a process. */
export type BeaconAddress = SharedArrayBuffer | string;

/** A beacon is three 32-bit numbers. */
export const BEACON_BYTES = 12;

export interface Request {
  readonly source: CoreSource;
  readonly beacon: BeaconAddress;
  readonly call: Call;
}

export type Reply = { readonly answer: unknown } | { readonly usageError: string };

export interface Pool {
  /** Rejects if the worker dies. Aborting kills it. */
  send(request: Request, signal: AbortSignal): Promise<Reply>;
  /** An address that no running request has, showing no position. */
  takeBeacon(): BeaconAddress;
  returnBeacon(address: BeaconAddress): void;
  close(): Promise<void>;
}
