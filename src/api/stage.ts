// The interface between the harness and a core. The built-in BASIC core uses nothing else.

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

export interface StageOptions {
  /** The stage has a second view, which is kept in `.out` goldens. */
  readonly secondView?: boolean;
  /** Blank lines are cases too. */
  readonly keepBlankLines?: boolean;
  /** The stage is offered as a console, and claims no suite files. */
  readonly consoleOnly?: boolean;
}

/** Cases are independent, so they may run in any order and in any worker. */
export interface FunctionStage extends StageOptions {
  run(input: string): Output | Promise<Output>;
  /** Fixed text after a file's last case. */
  readonly footer?: string;
}

/** Each file gets one session, which sees the file's cases in order. */
export interface SessionStage extends StageOptions {
  open(): Session | Promise<Session>;
}

export interface Session {
  run(input: string): Output | Promise<Output>;
  /** Ends the session. What it returns is printed after the last case. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a close that only cleans up returns nothing
  close?(): Output | void | Promise<Output | void>;
  /** The session's state, for the console's `#list`. */
  list?(): string | Promise<string>;
}

/**
 * A program, run without a shell. With `{file}` in an argument it runs once a file and prints the
 * whole transcript. Otherwise it runs once a case, with the input on stdin.
 */
export interface CommandStage extends Omit<StageOptions, "secondView"> {
  readonly command: readonly string[];
}

export type Stage = FunctionStage | SessionStage | CommandStage;
