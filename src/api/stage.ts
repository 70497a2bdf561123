// The interface between the harness and a core (the code under test). A core is a set of stages,
// each of which turns a case's input into text. The built-in BASIC core uses only this interface.

import type { Attributes, Format, FormatName } from "./format.js";
import type { OneOrMore } from "./one-or-more.js";

/**
 * What a `.dat` stage usually returns for one case: a string, or a `Printout` for more control. A
 * stage may also return bytes, or any other value, which regtest prints.
 */
export type Output = string | Printout;

export interface Printout {
  readonly text: string;
  /**
   * For a stage that sets `secondView`, returns the text for its second golden (the `.out` file).
   * If omitted, `text` is used there too. It is called only when its result is needed.
   */
  readonly out?: () => string;
  /** Text to show after `Input: ` in the golden, instead of the case's real input. */
  readonly echo?: string;
  /** If true, the case is left out of the golden. */
  readonly quiet?: boolean;
}

/** Describes the case that a stage is called for. Paths are absolute. */
export interface CaseContext {
  readonly file: string;
  readonly line: number;
  /** The name that the test file gives the case, or else the file's name without its extension. */
  readonly name: string;
  readonly golden: string;
  /** Any settings that the test file gives for this case, such as `{ language: "tsx" }`. */
  readonly attributes?: Attributes;
  /** For a stage with `split`: the text of each of the test file's parts, by name. */
  readonly parts?: Readonly<Record<string, string>>;
}

export type Replacement = readonly [
  pattern: RegExp | string,
  replacement: string | ((match: string, ...groups: string[]) => string),
];

/**
 * Selects the cases for `todo` or `skip`: either globs of test files, or a function that returns
 * true for each case to mark.
 */
export type Marker =
  readonly string[] | ((input: string, context: CaseContext) => boolean | Promise<boolean>);

export interface StageOptions {
  /** If true, the stage has a second output (`Printout.out`), which is kept in `.out` goldens. */
  readonly secondView?: boolean;
  /** If true, blank lines in a `.dat` file are cases too, instead of being skipped. */
  readonly keepBlankLines?: boolean;
  /** If true, the stage is available only through `--console`, and runs no test files. */
  readonly consoleOnly?: boolean;
}

/** Options for any stage. */
export interface SuiteOptions {
  /**
   * Globs of the test files to use instead of `.dat` files, relative to the config. Each file is
   * one case, unless the stage has a `format`.
   */
  readonly files?: OneOrMore<string>;
  /**
   * How to parse test files that contain both their cases and the expected text, such as `"cram"`.
   */
  readonly format?: FormatName | Format;
  /**
   * A template for the path of a test file's golden, such as `"{file}.txt"`. Given a list, the
   * first path that exists is used. With `false` there is no golden, and a case passes unless it
   * throws, crashes, times out or exits with the wrong code.
   *
   * An object gives a template for each of several outputs. A function returns those by name. For a
   * command, they are `stdout`, `stderr`, and the files that it leaves in `{tmp}`. A template that
   * ends in `/` is a folder.
   */
  readonly golden?:
    | OneOrMore<string>
    | false
    | Readonly<Record<string, OneOrMore<string> | undefined>>;
  /** Cuts a test file into parts at each line that matches. The group is the part's name. */
  readonly split?: RegExp;
  /** The names of fields to leave out, at any depth, of printed values and of JSON. */
  readonly omit?: readonly string[];
  /** Decides whether an output that differs from its expected text still passes. */
  readonly equals?: (expected: string, actual: string) => boolean | Promise<boolean>;
  /** A command to run once before this stage's cases, if any of them is selected. */
  readonly setup?: Command;
  /** With `"empty"`, a missing golden means that the output is expected to be empty. */
  readonly missing?: "empty";
  /**
   * Globs of the files that fail the run as orphans if no case uses them. By default, orphans are
   * recognised by their names. `[]` means that the stage has none.
   */
  readonly orphans?: OneOrMore<string>;
  /** If true, an update changes an existing expected text only if `--stage` names this stage. */
  readonly protected?: boolean;
  /** Converts both the golden and the output before they are compared. */
  readonly normalize?: "json" | ((text: string) => string | Promise<string>);
  /** The time limit for one case, in seconds. It overrides the config's `timeout`. */
  readonly timeout?: number;
  /** Replacements that are applied to each output, before those in the config's `replace`. */
  readonly replace?: readonly Replacement[];
  /** Cases that are known to fail. */
  readonly todo?: Marker;
  /** Cases that do not run. */
  readonly skip?: Marker;
}

/**
 * A stage that calls a function for each case. The cases must be independent, because they may run
 * in any order and in any worker.
 */
export interface FunctionStage<Result = unknown> extends StageOptions, SuiteOptions {
  run(input: string, context: CaseContext): Result | Promise<Result>;
  /** Fixed text that is printed after a file's last case. */
  readonly footer?: string;
}

/** A stage with state. It opens one session for each file, and runs the file's cases in order. */
export interface SessionStage<Result = unknown> extends StageOptions, SuiteOptions {
  open(): Session<Result> | Promise<Session<Result>>;
}

export interface Session<Result = unknown> {
  run(input: string, context: CaseContext): Result | Promise<Result>;
  /** Ends the session. The return value is printed after the last case. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a close that only cleans up returns nothing
  close?(): Result | void | Promise<Result | void>;
  /** Returns the session's state as text, for the console's `#list` command. */
  list?(): string | Promise<string>;
}

/**
 * A list of a program and its arguments, or a command line as one string. The string may use
 * quotes, `|`, `&&`, `<`, `>` and `2>&1`, but no other shell syntax.
 */
export type Command = string | readonly string[];

/** A fixed value, or a function that returns the value for each case. */
export type PerCase<T> = T | ((input: string, context: CaseContext) => T | undefined);

/**
 * A stage that runs a program. In the command, `{file}` stands for the path of the test file. A
 * command without `{file}` receives each case's input on stdin.
 *
 * A `.dat` file holds many cases. If one is passed as `{file}`, the program runs only once, and its
 * output is compared with the whole golden.
 */
export interface CommandStage extends Omit<StageOptions, "secondView">, SuiteOptions {
  readonly command: PerCase<Command>;
  /** The exit codes that are allowed. Any other code fails the case. */
  readonly exit?: PerCase<OneOrMore<number>>;
  /**
   * Environment variables to set. A value of `undefined` unsets the variable. Values may contain
   * `{root}` (the config's folder), `{dir}` (the test file's folder) and `{tmp}` (an empty folder).
   */
  readonly env?: PerCase<Readonly<Record<string, string | undefined>>>;
  /**
   * The working directory, relative to the config. It may contain `{root}` (the config's folder),
   * `{dir}` (the test file's folder) or `{tmp}` (an empty folder).
   */
  readonly cwd?: PerCase<string>;
  /**
   * The prompt of an interactive program, such as `">>> "`. If set, one process runs all the cases
   * of a file, and the prompt marks the end of each case's output.
   */
  readonly prompt?: string;
  /** Text to send after each input to make the program print `prompt`, if it does not by itself. */
  readonly after?: string;
  /** The encoding of the program's output. If omitted, the output is compared as bytes. */
  readonly encoding?: string;
}

export type Stream = "stdout" | "stderr";

/**
 * A cram test file contains its own commands, so `command` is optional. If given, it is the shell
 * that runs them.
 */
type CramStage = Omit<CommandStage, "command"> & { readonly format: "cram" };

/**
 * A stage that is an instance of a class. This type omits `SuiteOptions`, because the class may
 * have unrelated fields with the same names, such as its own `timeout`.
 */
type Instance = StageOptions &
  (
    | Pick<FunctionStage, "run" | "footer">
    | Pick<SessionStage, "open">
    | { readonly command: readonly string[] }
  );

export type Stage = FunctionStage | SessionStage | CommandStage | CramStage | Instance;
