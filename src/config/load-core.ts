// Loads the user's config, and turns its stages into stages that are ready to run. If there is no
// config, or it has no `stages`, the built-in stages are used.

import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Config } from "../api/config.js";
import { isList, listOf } from "../api/one-or-more.js";
import type { CommandStage, Marker, Stage } from "../api/stage.js";
import { namesFile, parseScript, scriptOf } from "../commands/script.js";
import { UsageError } from "../files/errors.js";
import { displayPath } from "../files/paths.js";
import type { BuiltIns } from "../protocol/built-ins.js";
import { describeError } from "../protocol/faults.js";
import type { LoadedStage, Options, Script } from "../protocol/loaded-stage.js";
import type { CoreSource, Exec } from "../protocol/messages.js";
import {
  type CoreInfo,
  DEFAULT_GOLDEN,
  type GoldenTemplates,
  isCommand,
  type StageInfo,
} from "../protocol/stage-info.js";
import { configProblem, hasOptions } from "./validate-config.js";

const CRAM_SHELL = [process.platform === "win32" ? "sh" : "/bin/sh", "-"];

export interface LoadedCore {
  readonly stages: readonly LoadedStage[];
  readonly setup: Script | undefined;
  readonly folder: string;
  readonly info: CoreInfo;
}

/**
 * A stage as the config or `--exec` defines it, before regtest works out how its cases and goldens
 * are stored in files.
 */
interface Definition extends Pick<LoadedStage, "stage" | "options" | "script" | "cwd"> {
  readonly name: string;
  readonly root: string;
  readonly isFallback?: boolean;
}

export async function loadCore(source: CoreSource, builtIns: BuiltIns): Promise<LoadedCore> {
  const config = source.config
    ? await loadConfig(source.config, Object.keys(builtIns.formats))
    : {};
  return coreOf(config, source, builtIns);
}

export function coreOf(
  config: Config,
  { config: path, exec }: CoreSource,
  builtIns: BuiltIns,
): LoadedCore {
  const folder = resolve(dirname(path ?? "."));
  const own = Object.entries(config.stages ?? builtIns.stages).map(([name, stage]) =>
    define(name, stage, folder),
  );
  const definitions = exec ? replacedBy(exec, own) : own;
  const stageNames = [...new Set(definitions.map(({ name }) => name))];
  const stages = definitions.map((definition, id): LoadedStage => {
    const { format: chosen, replace = [] } = definition.options;
    const format = typeof chosen === "string" ? builtIns.formats[chosen]?.(folder) : chosen;
    const layout = format ? "inline" : definition.options.files ? "files" : "dat";
    const outputFormat = builtIns.outputFormats[layout];
    const isBuiltIn = path === undefined && exec === undefined;
    const info = describe(id, {
      ...definition,
      layout,
      isBuiltIn,
      stageNames,
      format,
      outputFormat,
    });
    return {
      ...definition,
      info,
      format,
      outputFormat,
      replace: [...replace, ...(config.replace ?? [])],
    };
  });
  const { exclude = [], watch = [], timeout, setup } = config;
  return {
    stages,
    setup: setup === undefined ? undefined : scriptOf(setup),
    folder,
    info: { stages: stages.map(({ info }) => info), exclude, watch, timeout, hasSetup: !!setup },
  };
}

async function loadConfig(path: string, formats: readonly string[]): Promise<Config> {
  let config: unknown;
  try {
    const exported = await (await import("./modules/import.js")).importDefault(path);
    // A file with no exports is imported as an empty CommonJS object. Treat that as a missing
    // default export, unless the source mentions `export` or `exports`.
    const isEmpty = Object.keys(Object(exported)).length === 0;
    config = isEmpty && !/\bexports?\b/.test(readFileSync(path, "utf8")) ? undefined : exported;
  } catch (error) {
    throw new UsageError(`cannot load ${displayPath(path)}: ${describeError(error)}`);
  }
  const problem = configProblem(config, formats);
  if (problem) throw new UsageError(`${displayPath(path)}: ${problem}`);
  return config as Config;
}

function define(name: string, stage: Stage, root: string): Definition {
  const { format, command = format === "cram" ? CRAM_SHELL : undefined } =
    stage as Partial<CommandStage>;
  const { keepBlankLines, consoleOnly } = stage;
  const options: Options = hasOptions(stage) ? stage : { keepBlankLines, consoleOnly };
  return {
    name,
    stage,
    options,
    root,
    script: command && typeof command !== "function" ? scriptOf(command) : undefined,
  };
}

/**
 * Applies `--exec`, which makes every stage run the given command in place of its own code. Each
 * stage keeps its test files and options. The user may also name files that belong to no stage, so
 * two fallback stages are added: one for `.dat` files, and one for all other files.
 */
function replacedBy(
  { command, folder, golden = "{file}.txt" }: Exec,
  own: readonly Definition[],
): Definition[] {
  const script = parseScript(command, { isLenient: true });
  const standIn = { stage: { command }, script, cwd: folder };
  const fallback = { ...standIn, name: "exec", root: folder, isFallback: true };
  return [
    ...own.map((definition) => ({ ...definition, ...standIn })),
    { ...fallback, options: {} },
    { ...fallback, options: { files: [], golden } },
  ];
}

function describe(
  id: number,
  definition: Definition &
    Pick<LoadedStage, "format" | "outputFormat"> &
    Pick<StageInfo, "layout" | "isBuiltIn" | "stageNames">,
): StageInfo {
  const { layout, isBuiltIn, stageNames, format, outputFormat } = definition;
  const { name, stage, options, root, isFallback = false } = definition;
  const kind = kindOf(definition);
  const markerOf = (marker: Marker = []): StageInfo["marks"]["todo"] =>
    typeof marker === "function" ? "function" : marker;
  return {
    id,
    name,
    stageNames,
    kind,
    layout,
    ...outputFormat.traits,
    root,
    isBuiltIn,
    isFallback,
    files: listOf(options.files),
    goldens: goldensOf(options, isCommand({ kind })),
    hasGolden: options.golden !== false,
    isMissingEmpty: options.missing === "empty",
    orphans: options.orphans === undefined ? undefined : listOf(options.orphans),
    isProtected: options.protected === true,
    secondView: "secondView" in stage && stage.secondView === true,
    keepBlankLines: options.keepBlankLines === true,
    consoleOnly: options.consoleOnly === true,
    isRaw: isCommand({ kind }) && options.encoding === undefined,
    isExact: format?.exact === true,
    normalizesJson: options.normalize === "json",
    omit: options.omit ?? [],
    split: options.split,
    setup: options.setup === undefined ? undefined : JSON.stringify(options.setup),
    hasNormalizer:
      typeof options.normalize === "function" ||
      (options.equals ?? format?.normalize ?? format?.refuse) !== undefined,
    marks: { todo: markerOf(options.todo), skip: markerOf(options.skip) },
    timeout: options.timeout,
  };
}

function kindOf({ stage, options, script }: Definition): StageInfo["kind"] {
  const { command, open } = stage as { command?: unknown; open?: unknown };
  if (options.format === "cram") return "cram";
  if (!command) return open ? "session" : "function";
  if (options.prompt !== undefined) return "prompt";
  return script && namesFile(script) && !options.files ? "file command" : "case command";
}

function goldensOf({ golden = DEFAULT_GOLDEN }: Options, hasStreams: boolean): GoldenTemplates[] {
  if (golden === false) return [];
  const byName = typeof golden === "string" || isList(golden) ? { "": golden } : golden;
  const rankOf = ({ output }: GoldenTemplates): number =>
    hasStreams ? ["stderr", "stdout"].indexOf(output) : 0;
  return Object.entries(byName)
    .map(([name, given]) => {
      const templates = listOf(given);
      return {
        output: name.replace(/\/$/, ""),
        isFolder: !!templates[0]?.endsWith("/"),
        templates,
      };
    })
    .filter(({ templates }) => templates.length > 0)
    .sort((a, b) => rankOf(b) - rankOf(a));
}
