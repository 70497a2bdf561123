// Prepares a stage's command to run for one case or one file: fills in placeholders such as
// `{file}` and `{tmp}`, works out the working directory, environment and stdin, and creates any
// temporary files.

import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { listOf } from "../api/one-or-more.js";
import type { CaseContext, CommandStage, PerCase } from "../api/stage.js";
import { decodeOutput } from "../files/encoding.js";
import { isFile, isWithin, portablePath, realPath } from "../files/paths.js";
import { hiding } from "../files/placeholders.js";
import { bytesOfText } from "../files/raw-bytes.js";
import { newFolder, removeFolder, scratchFolder } from "../files/scratch.js";
import { addSource, isTrackingSources } from "../files/sources.js";
import { fillIn, type Values, valuesFor } from "../files/template.js";
import { CaseFault } from "../protocol/faults.js";
import type { LoadedStage, Script } from "../protocol/loaded-stage.js";
import type { Job, ShownCommand } from "../protocol/messages.js";
import { isStream, type NamedOutputs } from "../protocol/named-outputs.js";
import { type GoldenTemplates, isConversation } from "../protocol/stage-info.js";
import { SETTING_PROBLEMS } from "./checks.js";
import { commandLineOf } from "./command-line.js";
import { readLeftFiles } from "./left-files.js";
import { type Environment, environmentOf, locate } from "./programs.js";
import { mapWords, namesFile, scriptOf, wordsIn } from "./script.js";

/**
 * Returns the working directory and environment variables that a test format requires (as cram
 * does), given the case's temporary folder. The stage's own `env` overrides these variables.
 */
export type Preset = (tmp: string, program: string) => { cwd: string; env: NodeJS.ProcessEnv };

/** Matches a program path that is relative to the project, such as `./sh` or `{root}/bin/sh`. */
const PATH_FROM_ROOT = /^[^{].*\/|^\{root\}/;
/** Matches any placeholder except `{root}`. */
const CASE_PLACEHOLDER = /\{(?!root\})\w+\}/;

/** Caches each stage's latest environment, since most cases use the same one as the case before. */
const lastEnvironments = new WeakMap<LoadedStage, { key: string; environment: Environment }>();

export class Invocation {
  readonly script: Script;
  readonly environment: Environment;
  /**
   * The exit codes that the stage allows. If undefined, any is allowed, and the golden records it.
   */
  readonly rightStatuses: readonly number[] | undefined;
  /**
   * The command's stdin, as bytes or as the path of a file. Undefined if the command gets its input
   * through `{file}` instead, or a line at a time.
   */
  readonly stdin: Buffer | string | undefined;
  private readonly takesFile: boolean;
  /** The stage's outputs that the command leaves as files in `{tmp}`. */
  private readonly fileOutputs: readonly GoldenTemplates[];
  private readonly written = new Map<string, Buffer>();
  private variables: NodeJS.ProcessEnv = {};
  private readonly folders: string[] = [];
  private ownTmp: string | undefined;

  /**
   * `inputs` are the cases to run: just one, or all of them if the command takes a whole `.dat`.
   */
  constructor(
    private readonly stage: LoadedStage,
    private readonly job: Job,
    private readonly inputs: readonly string[],
    private readonly context?: CaseContext,
    preset?: Preset,
  ) {
    const { options, info } = stage;
    const given =
      stage.script ??
      scriptOf(this.setting("command", (stage.stage as CommandStage).command) ?? []);
    const template = preset ? withProgramsFrom(stage.cwd ?? info.root, given) : given;
    this.fileOutputs = info.goldens.filter(({ output }) => output !== "" && !isStream(output));
    // If no golden holds a stream, none can record the status, so it must be 0 by default.
    const recordsStatus = this.fileOutputs.length < info.goldens.length;
    const exit = this.setting("exit", options.exit) ?? (recordsStatus ? undefined : 0);
    this.rightStatuses = exit === undefined ? undefined : listOf(exit);
    this.environment = this.environmentFor(template, preset);
    this.takesFile = namesFile(template);
    const values = this.valuesFor(template);
    // Prefix `./` to a file name that begins with a dash, which would otherwise be read as a flag.
    this.script = mapWords(template, (word) => {
      const filled = fillIn(word, values);
      return word.startsWith("{") && filled.startsWith("-") ? `./${filled}` : filled;
    });
    this.stdin = isConversation(info) ? undefined : this.findStdin();
    for (const [name, text] of Object.entries(context?.parts ?? {}))
      this.write(name, bytesOfText(text), this.tmp());
    if (isTrackingSources()) addSourcesOf(template, this.environment, info.root);
  }

  /**
   * For a command such as `a && b`, the input is always put in a file. Both programs can then read
   * from it in turn, as they would in a shell.
   */
  private findStdin(): Buffer | string | undefined {
    const { info, outputFormat } = this.stage;
    const isGivenInput = this.takesFile && info.fileHolds !== "all the cases";
    if (info.kind === "file command" || isGivenInput) return undefined;
    const isFile = info.fileHolds === "the input";
    if (isFile && !this.job.isDetached) return this.job.file;
    const bytes = bytesOfText(outputFormat.stdin(this.inputs[0] ?? "", info.isExact));
    const needsFile = isFile || this.script.length > 1;
    return needsFile ? this.write("stdin", bytes) : bytes;
  }

  /** Decodes the command's output, and replaces the paths of its temporary folders with `{tmp}`. */
  decode(bytes: Buffer): string {
    return this.hideFolders(decodeOutput(bytes, this.stage.options.encoding));
  }

  hideFolders(text: string): string {
    if (text === "") return text;
    return this.folders.reduce((text, folder) => hiding(folder, "{tmp}")(text), text);
  }

  leftFiles(): NamedOutputs | undefined {
    if (this.fileOutputs.length === 0) return undefined;
    return readLeftFiles(this.tmp(), this.fileOutputs, (bytes) => this.decode(bytes));
  }

  /** Returns what a report shows of the command. A cram case is itself the command to paste. */
  shown(): ShownCommand {
    const { script, environment, variables, stdin, written } = this;
    const { root, kind } = this.stage.info;
    const hideFolders = (text: string): string => this.hideFolders(text);
    const launch = { script, environment, variables, stdin, written, root, hideFolders };
    return {
      line: kind === "cram" ? undefined : commandLineOf(launch),
      tmp: this.job.keepsTmp ? this.ownTmp : undefined,
    };
  }

  dispose(): void {
    for (const folder of this.folders)
      if (folder !== this.ownTmp || !this.job.keepsTmp) removeFolder(folder);
  }

  /**
   * Returns a setting's value for this case. If the setting is a function, calls it with the case's
   * input (for a command that takes a whole `.dat`, with all the cases), and validates the result.
   */
  private setting<T>(
    key: keyof typeof SETTING_PROBLEMS,
    given: PerCase<T> | undefined,
  ): T | undefined {
    if (typeof given !== "function") return given;
    const { stage, info, outputFormat } = this.stage;
    const input =
      info.kind === "file command" ? outputFormat.file(this.inputs) : (this.inputs[0] ?? "");
    const { file } = this.job;
    const value = (given as (input: string, context: CaseContext) => T | undefined).call(
      stage,
      input,
      this.context ?? { file, line: 1, name: "", golden: file },
    );
    if (value === undefined && key !== "command") return undefined;
    const problem = SETTING_PROBLEMS[key](value);
    if (problem) throw new CaseFault("threw", `the ${key} that was returned${problem}`);
    return value;
  }

  private environmentFor(template: Script, preset: Preset | undefined): Environment {
    const { stage, job } = this;
    const { root } = stage.info;
    const filled = (text: string): string =>
      fillIn(text, { root, dir: dirname(job.file), tmp: text.includes("{tmp}") ? this.tmp() : "" });
    const base = preset?.(this.tmp(), template[0]?.[0]?.words[0] ?? "");
    const cwd =
      base?.cwd ??
      stage.cwd ??
      resolve(root, filled(this.setting("cwd", stage.options.cwd) ?? "."));
    if (this.isTemporary(cwd)) mkdirSync(cwd, { recursive: true });
    const own = Object.entries(this.setting("env", stage.options.env) ?? {}).map(
      ([name, value]) => [name, typeof value === "string" ? filled(value) : undefined],
    );

    this.variables = Object.fromEntries(own);
    const key = JSON.stringify([cwd, own]);
    const last = lastEnvironments.get(stage);
    if (last?.key === key) return last.environment;
    const changes = { ...base?.env, ...this.variables };
    const project = this.isTemporary(cwd) ? root : cwd;
    const environment = environmentOf(cwd, changes, project);
    lastEnvironments.set(stage, { key, environment });
    return environment;
  }

  /**
   * Returns the values of the command's placeholders. The test file's path is relative where
   * possible, so that a program that prints it has the same output on every machine.
   */
  private valuesFor(template: Script): Values {
    const { job } = this;
    const { cwd } = this.environment;
    const { info, outputFormat } = this.stage;
    const path = this.isTemporary(cwd) ? job.file.replaceAll(sep, "/") : pathFrom(cwd, job.file);
    const isPartOfFile = info.fileHolds === "a copy of the input" && !isConversation(info);
    const needsStandIn = job.isDetached || isPartOfFile;
    const file =
      this.takesFile && needsStandIn
        ? this.write(basename(job.file), bytesOfText(outputFormat.file(this.inputs)))
        : path;
    const hasTmp = wordsIn(template).some((word) => word.includes("{tmp}"));
    return { ...valuesFor(path, info.name), file, root: info.root, tmp: hasTmp ? this.tmp() : "" };
  }

  private tmp(): string {
    this.ownTmp ??= this.newFolder();
    return this.ownTmp;
  }

  private isTemporary(path: string): boolean {
    return this.ownTmp !== undefined && isWithin(this.ownTmp, path);
  }

  private newFolder(): string {
    const folder = newFolder();
    this.folders.push(folder);
    return folder;
  }

  private write(name: string, bytes: Buffer, folder = this.newFolder()): string {
    const path = join(folder, name);
    if (name.includes("/")) mkdirSync(dirname(path), { recursive: true });
    this.written.set(path, bytes);
    writeFileSync(path, bytes);
    return path;
  }
}

/** Makes relative program paths absolute, for a command that will run in a temporary folder. */
function withProgramsFrom(root: string, script: Script): Script {
  const located = (name: string): string =>
    PATH_FROM_ROOT.test(name) ? resolve(root, fillIn(name, { root })) : name;
  return script.map((pipeline) =>
    pipeline.map(({ words: [name = "", ...args], ...rest }) => ({
      ...rest,
      words: [located(name), ...args],
    })),
  );
}

/**
 * Returns the relative path from `cwd` to `file`. If `cwd` is reached through a symbolic link, `..`
 * means the parent of the link's target, so the path may have to be computed from the real paths.
 */
function pathFrom(cwd: string, file: string): string {
  const plain = portablePath(cwd, file);
  if (!plain.startsWith("../")) return plain;
  if (realPath(resolve(realPath(cwd), plain)) === realPath(file)) return plain;
  return portablePath(realPath(cwd), join(realPath(dirname(file)), basename(file)));
}

/**
 * Records the files that a command depends on, for `--watch`: its programs, even if they have not
 * been built yet, and the files that its arguments name.
 */
function addSourcesOf(template: Script, environment: Environment, root: string): void {
  for (const { words, stdin } of template.flat()) {
    for (const [index, given] of [...words, stdin ?? ""].entries()) {
      if (given === "" || given.includes("\0") || CASE_PLACEHOLDER.test(given)) continue;
      const word = fillIn(given, { root });
      const path = resolve(environment.cwd, index === 0 ? locate(word, environment) : word);
      const couldBeScript = /^[^-\s][^\s]*\.\w+$/.test(given);
      if (isWithin(scratchFolder(), path)) continue;
      if (index === 0 || couldBeScript || isFile(path)) addSource(path);
    }
  }
}
