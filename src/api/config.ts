import type { Command, Replacement, Stage } from "./stage.js";

export interface Config {
  /** The stages to test, keyed by name. If omitted, the built-in BASIC stages are used. */
  readonly stages?: Readonly<Record<string, Stage>>;
  /** Replacements that are applied, in order, to each output before it is compared or written. */
  readonly replace?: readonly Replacement[];
  /** Globs of paths to skip when searching for test files, relative to the config's folder. */
  readonly exclude?: readonly string[];
  /** The time limit for one case or one command, in seconds. */
  readonly timeout?: number;
  /** A command to run once before any case, such as a build. */
  readonly setup?: Command;
  /** Globs of extra files for `--watch` to watch, relative to the config's folder. */
  readonly watch?: readonly string[];
}

/** Returns the config unchanged. Use it in `regtest.config.ts` to get type checking. */
export function defineConfig(config: Config): Config {
  return config;
}
