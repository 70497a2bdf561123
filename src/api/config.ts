import type { Command, Replacement, Stage } from "./stage.js";

export interface Config {
  /** By name. Without it, the built-in core runs. */
  readonly stages?: Readonly<Record<string, Stage>>;
  /** Applied in order to each output, before it is compared or written. */
  readonly replace?: readonly Replacement[];
  /** Globs for what the search skips, relative to the config's folder. */
  readonly exclude?: readonly string[];
  /** Seconds for one case, or one command. */
  readonly timeout?: number;
  /** Runs once before any case, such as a build. */
  readonly setup?: Command;
  /** More globs for `--watch`, relative to the config's folder. */
  readonly watch?: readonly string[];
}

/** Gives a `regtest.config.ts` its types. */
export function defineConfig(config: Config): Config {
  return config;
}
