// The interface between the harness and a core. The built-in BASIC core uses nothing else.

import type { Attributes, Format, FormatName } from "./format.js";
import type { OneOrMore } from "./one-or-more.js";

/** What a case prints: its text, or a `Printout` where text alone is not enough. */
export type Output = string | Printout;

export interface Printout {
  readonly text: string;
  /** The second view's text, if it differs. It is called only when that view is wanted. */
  readonly out?: () => string;
  /** What to show after `Input: ` in place of the input. */
  readonly echo?: string;
  /** Leaves the case out of the transcript. */
  readonly quiet?: boolean;
}

/** Where a case is. Paths are absolute. */
export interface CaseContext {
  readonly file: string;
  readonly line: number;
  /** An inline case's own name, or else the file's, without its extension. */
  readonly name: string;
  readonly golden: string;
  /** Those that its format gives it, if any. */
  readonly attributes?: Attributes;
}

/** It is one `CaseContext`, or none for a stage that has no `SuiteOptions`. */
type Context = CaseContext[];

export type Replacement = readonly [
  pattern: RegExp | string,
  replacement: string | ((match: string, ...groups: string[]) => string),
];

/** Globs of the files whose cases are marked, or a test of each case. */
export type Marker =
  | readonly string[]
  | ((input: string, context: Omit<CaseContext, "golden">) => boolean | Promise<boolean>);

export interface StageOptions {
  /** The stage has a second view, which is kept in `.out` goldens. */
  readonly secondView?: boolean;
  /** Blank lines are cases too. */
  readonly keepBlankLines?: boolean;
  /** The stage is offered as a console, and claims no suite files. */
  readonly consoleOnly?: boolean;
}

/** A stage with none of these is called with its input alone. */
export interface SuiteOptions {
  /** Globs relative to the config, in place of `.dat` files. Each file is a case, or has a `format`. */
  readonly files?: OneOrMore<string>;
  /** Each file holds many cases, and their expected text. */
  readonly format?: FormatName | Format;
  /** Where a file's golden is. Of a list, the first that exists. With `false`, a case passes if it has no fault. */
  readonly golden?: OneOrMore<string> | false;
  /** No golden means no output. */
  readonly missing?: "empty";
  /** Globs of files that must each be some case's golden. */
  readonly orphans?: OneOrMore<string>;
  /** The form in which golden and output are compared. */
  readonly normalize?: "json" | ((text: string) => string | Promise<string>);
  /** Seconds for one case. It goes before the config's. */
  readonly timeout?: number;
  /** Applied to each output before the config's. */
  readonly replace?: readonly Replacement[];
  /** Cases that are known to fail. */
  readonly todo?: Marker;
  /** Cases that do not run. */
  readonly skip?: Marker;
}

/** Cases are independent, so they may run in any order and in any worker. */
export interface FunctionStage<Result = Output> extends StageOptions, SuiteOptions {
  run(input: string, ...context: Context): Result | Promise<Result>;
  /** Fixed text after a file's last case. */
  readonly footer?: string;
}

/** Each file gets one session, which sees the file's cases in order. */
export interface SessionStage<Result = Output> extends StageOptions, SuiteOptions {
  open(): Session<Result> | Promise<Session<Result>>;
}

export interface Session<Result = Output> {
  run(input: string, ...context: Context): Result | Promise<Result>;
  /** Ends the session. What it returns is printed after the last case. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a close that only cleans up returns nothing
  close?(): Result | void | Promise<Result | void>;
  /** The session's state, for the console's `#list`. */
  list?(): string | Promise<string>;
}

/** Words, or a line with quotes, `|`, `&&`, `<`, `>` and `2>&1`. No other shell syntax works. */
export type Command = string | readonly string[];

/** A value, or a function that gives one for each case. */
export type PerCase<T> = T | ((input: string, context: CaseContext) => T | undefined);

/**
 * A program. It gets a case's path as `{file}`, or else its input on stdin. Given a `.dat` as
 * `{file}`, it runs once and prints the whole transcript.
 */
export interface CommandStage
  extends Omit<StageOptions, "secondView">,
    Omit<SuiteOptions, "golden"> {
  readonly command: PerCase<Command>;
  /** As for any stage, or one for each stream that is compared. */
  readonly golden?:
    | OneOrMore<string>
    | false
    | Readonly<Partial<Record<Stream, OneOrMore<string>>>>;
  /** The right exit statuses. Any other is a fault. */
  readonly exit?: PerCase<OneOrMore<number>>;
  /** Variables to set, or with `undefined`, to unset. `{root}`, `{dir}` and `{tmp}` work in their values. */
  readonly env?: PerCase<Readonly<Record<string, string | undefined>>>;
  /** Where it runs, relative to the config. `{root}`, `{dir}` and `{tmp}` work in it. */
  readonly cwd?: PerCase<string>;
  /** One process serves a whole file, and prints this after each case's output. */
  readonly prompt?: string;
  /** What to send after each input, to make it print the prompt. */
  readonly after?: string;
  /** The encoding of its output. Without it, the output is compared as bytes. */
  readonly encoding?: string;
}

export type Stream = "stdout" | "stderr";

/** With `normalize: "json"`, a stage may return any value. */
type JsonStage = (FunctionStage<unknown> | SessionStage<unknown>) & { readonly normalize: "json" };

/** With no golden, what it returns does not count. */
type GoldenlessStage = (FunctionStage<unknown> | SessionStage<unknown>) & {
  readonly golden: false;
};

/** cram's files hold their own commands. A `command` is the shell that runs them. */
type CramStage = Omit<CommandStage, "command"> & { readonly format: "cram" };

/** An instance of a class may have fields of its own by an option's name. */
type Instance = StageOptions &
  (
    | Pick<FunctionStage, "run" | "footer">
    | Pick<SessionStage, "open">
    | { readonly command: readonly string[] }
  );

export type Stage =
  FunctionStage | SessionStage | JsonStage | GoldenlessStage | CommandStage | CramStage | Instance;
