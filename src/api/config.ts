import type { Stage } from "./stage.js";

export type Replacement = readonly [
  pattern: RegExp | string,
  replacement: string | ((match: string, ...groups: string[]) => string),
];

export interface Config {
  /** By name; a suite file's name begins with its stage's. Without it, the built-in core runs. */
  readonly stages?: Readonly<Record<string, Stage>>;
  /** Applied in order to each output, before it is compared or written. */
  readonly replace?: readonly Replacement[];
  /** Globs for what the search skips, relative to the config's folder. */
  readonly exclude?: readonly string[];
  /** Seconds for one case, or one command. */
  readonly timeout?: number;
}

/** Gives a `regtest.config.ts` its types. */
export function defineConfig(config: Config): Config {
  return config;
}
