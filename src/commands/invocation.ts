// A stage's command, made ready for one case or one file.

import { writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { CaseContext, CommandStage } from "../api/stage.js";
import { decodeOutput } from "../files/encoding.js";
import { withFinalNewline } from "../files/line-endings.js";
import { isFile, isWithin, portablePath, realPath } from "../files/paths.js";
import { hiding } from "../files/placeholders.js";
import { bytesOfText } from "../files/raw-bytes.js";
import { newFolder, removeFolder, scratchFolder } from "../files/scratch.js";
import { addSource, isTrackingSources } from "../files/sources.js";
import { fillIn, type Values, valuesFor } from "../files/template.js";
import { CaseFault } from "../protocol/faults.js";
import type { LoadedStage, Script } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import { type Environment, environmentOf, locate } from "./programs.js";
import { commandProblem, mapWords, namesFile, scriptOf, wordsIn } from "./script.js";

const environments = new WeakMap<LoadedStage, Environment>();

export class Invocation {
  readonly script: Script;
  readonly environment: Environment;
  private readonly takesFile: boolean;
  private readonly folders: string[] = [];

  /** `inputs` are the cases that `{file}` is to hold. */
  constructor(
    private readonly stage: LoadedStage,
    private readonly job: Job,
    private readonly inputs: readonly string[],
    context?: CaseContext,
  ) {
    const { info, options, cwd } = stage;
    this.environment =
      environments.get(stage) ?? environmentOf(cwd, options.env, info.receivesContext);
    environments.set(stage, this.environment);
    const template = stage.script ?? madeScript(stage, inputs[0] ?? "", context);
    this.takesFile = namesFile(template);
    const values = this.valuesFor(template);
    // A name that begins with a dash would be taken for a flag.
    this.script = mapWords(template, (word) => {
      const filled = fillIn(word, values);
      return word.startsWith("{") && filled.startsWith("-") ? `./${filled}` : filled;
    });
    if (isTrackingSources()) addSourcesOf(template, this.environment);
  }

  /** The input, unless the command is given its file. Pipelines share one, as they do in a shell. */
  stdin(): Buffer | string | undefined {
    const { info } = this.stage;
    if (this.takesFile && info.layout !== "dat") return undefined;
    if (info.kind === "file command") return undefined;
    const [input = ""] = this.inputs;
    if (info.layout === "files" && !this.job.isDetached) return this.job.file;
    const ended = {
      dat: `${input}\n`,
      inline: info.isExact ? input : withFinalNewline(input),
      files: input,
    };
    const bytes = bytesOfText(ended[info.layout]);
    return this.script.length === 1 && info.layout !== "files" ? bytes : this.write("stdin", bytes);
  }

  /** Its output as text, in which no temporary folder has its own name. */
  decode(bytes: Buffer): string {
    return this.hideFolders(decodeOutput(bytes, this.stage.options.encoding));
  }

  hideFolders(text: string): string {
    if (text === "") return text;
    return this.folders.reduce((text, folder) => hiding(folder, "{tmp}")(text), text);
  }

  dispose(): void {
    for (const folder of this.folders) removeFolder(folder);
  }

  /** A file's path is relative, so that a program which prints it prints the same on every machine. */
  private valuesFor(template: Script): Values {
    const { stage, job } = this;
    const { info, cwd, framing } = stage;
    const relative = pathFrom(cwd, job.file);
    const needsStandIn = job.isDetached || (info.layout === "inline" && info.kind !== "prompt");
    const file =
      this.takesFile && needsStandIn
        ? this.write(basename(job.file), bytesOfText(framing.file(this.inputs)))
        : relative;
    if (!info.receivesContext) return { file: file.replace(/^-/, "./-") };
    const hasTmp = wordsIn(template).some((word) => word.includes("{tmp}"));
    return {
      ...valuesFor(relative, info.name),
      file,
      root: info.root,
      tmp: hasTmp ? this.newFolder() : "",
    };
  }

  private newFolder(): string {
    const folder = newFolder();
    this.folders.push(folder);
    return folder;
  }

  private write(name: string, bytes: Buffer): string {
    const path = join(this.newFolder(), name);
    writeFileSync(path, bytes);
    return path;
  }
}

/** A `..` leads up from where a linked folder really is. */
function pathFrom(cwd: string, file: string): string {
  const plain = portablePath(cwd, file);
  const leadsThere =
    !plain.startsWith("../") || realPath(resolve(realPath(cwd), plain)) === realPath(file);
  return leadsThere
    ? plain
    : portablePath(realPath(cwd), join(realPath(dirname(file)), basename(file)));
}

function madeScript(
  { stage }: LoadedStage,
  input: string,
  context: CaseContext | undefined,
): Script {
  const { command } = stage as CommandStage;
  if (typeof command !== "function" || !context) throw new Error("the stage has no command");
  const made = command.call(stage, input, context);
  const problem = commandProblem(made);
  if (problem) throw new CaseFault("threw", `the command that was returned${problem}`);
  return scriptOf(made);
}

/** Its programs, even those that are yet to be built, and the files that it names. */
function addSourcesOf(template: Script, environment: Environment): void {
  for (const { words, stdin } of template.flat()) {
    for (const [index, word] of [...words, stdin ?? ""].entries()) {
      if (word === "" || /\{\w+\}|\0/.test(word)) continue;
      const path = resolve(environment.cwd, index === 0 ? locate(word, environment) : word);
      const couldBeScript = /^[^-\s][^\s]*\.\w+$/.test(word);
      if (isWithin(scratchFolder(), path)) continue;
      if (index === 0 || couldBeScript || isFile(path)) addSource(path);
    }
  }
}
