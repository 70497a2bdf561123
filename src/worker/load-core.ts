import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Config, Replacement } from "../api/config.js";
import type { CommandStage, Stage } from "../api/stage.js";
import { UsageError } from "../files/errors.js";
import { displayPath } from "../files/paths.js";
import { describeError } from "./describe-error.js";
import type { CoreInfo, CoreSource, StageInfo } from "./protocol.js";
import { configProblem } from "./validate-config.js";

export type Stages = Readonly<Record<string, Stage>>;

export interface LoadedCore {
  readonly stages: Stages;
  readonly replace: readonly Replacement[];
  /** Where commands run. */
  readonly folder: string;
  readonly info: CoreInfo;
}

export async function loadCore(
  { config: path, exec }: CoreSource,
  builtIn: Stages,
): Promise<LoadedCore> {
  const config = path ? await loadConfig(path) : {};
  const own = config.stages ?? builtIn;
  const stages = exec ? replacedBy(exec.command, own) : own;
  return {
    stages,
    replace: config.replace ?? [],
    folder: exec?.folder ?? dirname(path ?? "."),
    info: {
      stages: Object.entries(stages).map(([name, stage]) => describeStage(name, stage)),
      exclude: config.exclude ?? [],
      timeout: config.timeout,
    },
  };
}

async function loadConfig(path: string): Promise<Config> {
  let config: unknown;
  try {
    const { createJiti } = await import("jiti");
    // The alias serves a config that imports this package where it is installed only globally.
    const alias = { regtest: fileURLToPath(new URL("./index.js", import.meta.url)) };
    config = configIn(await createJiti(path, { alias }).import(path));
  } catch (error) {
    throw new UsageError(`cannot load ${displayPath(path)}: ${describeError(error)}`);
  }
  const problem = configProblem(config);
  if (problem) throw new UsageError(`${displayPath(path)}: ${problem}`);
  return config as Config;
}

/** A module's default export, or what a CommonJS one has assigned to `module.exports`. */
function configIn(module: Record<string, unknown>): unknown {
  if (Object.hasOwn(module, "default")) return module.default;
  return module.__esModule || Object.keys(module).length === 0 ? undefined : module;
}

function replacedBy(command: readonly string[], stages: Stages): Stages {
  const entries = Object.entries(stages).map(([name, { keepBlankLines, consoleOnly }]) => {
    const stage: CommandStage = { command, keepBlankLines, consoleOnly };
    return [name, stage];
  });
  return Object.fromEntries(entries);
}

function describeStage(name: string, stage: Stage): StageInfo {
  return {
    name,
    kind: kindOf(stage),
    secondView: "secondView" in stage && stage.secondView === true,
    keepBlankLines: stage.keepBlankLines === true,
    consoleOnly: stage.consoleOnly === true,
  };
}

function kindOf(stage: Stage): StageInfo["kind"] {
  if (!("command" in stage)) return "open" in stage ? "session" : "function";
  return stage.command.some((word) => word.includes("{file}")) ? "file command" : "case command";
}
