// Runs git in the user's repository, or in one of its submodules.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { reasonOf, UsageError } from "../files/errors.js";

/**
 * Config overrides for every git call. They stop the user's settings from changing the output, and
 * stop git from writing anything, even the index. LFS is disabled, because it stores every file
 * that it sees and installs hooks.
 */
const SETTINGS = [
  "diff.autoRefreshIndex=false",
  "diff.relative=false",
  "core.safecrlf=false",
  "filter.lfs.process=",
  "filter.lfs.clean=",
  "filter.lfs.smudge=",
  "filter.lfs.required=false",
].flatMap((setting) => ["-c", setting]);

/**
 * The environment variables that tell git where the repository is. They are set when regtest runs
 * in a git hook. They describe the outer repository, so they must be removed for a submodule.
 */
const LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES))$/;

export interface Repository {
  readonly top: string;
  /** The `.git` folder that contains the objects. Linked working trees share this folder. */
  readonly store: string;
  readonly env: NodeJS.ProcessEnv;
}

interface Call {
  readonly input?: string;
  /** The working directory for git. Defaults to the root of the repository. */
  readonly cwd?: string;
}

/** Thrown when git starts but then fails, as opposed to when it cannot be started. */
class GitError extends UsageError {}

export function currentRepository(): Repository {
  const env = { ...process.env };
  // Make these paths absolute. They may be relative to the current folder, but git is also run from
  // the root of the repository.
  for (const name of ["GIT_DIR", "GIT_WORK_TREE"]) if (env[name]) env[name] = resolve(env[name]);
  return repositoryAt(process.cwd(), env, "--diff needs a git repository, or two folders");
}

/** Opens a submodule's repository. Returns the reason as a string if it cannot be opened. */
export function submoduleOf({ top, env }: Repository, name: string): Repository | string {
  if (!existsSync(join(top, name, ".git")))
    return "it is not checked out; run git submodule update --init";
  const own = Object.fromEntries(Object.entries(env).filter(([key]) => !LOCATION.test(key)));
  return orWhyNot(() => repositoryAt(join(top, name), own, "git cannot open it"));
}

function repositoryAt(folder: string, env: NodeJS.ProcessEnv, failure: string): Repository {
  // A path may contain a newline, so the two paths cannot be split by line. `--is-bare-repository`
  // prints a known line, "false", between them as a separator.
  const args = ["rev-parse", "--show-toplevel", "--is-bare-repository", "--git-common-dir"];
  const answer = lineOf(git({ top: folder, env }, args, failure));
  const [top = "", store = ""] = answer.split("\nfalse\n");
  return { top: resolve(top), store: resolve(folder, store), env };
}

/** Returns true if the repository is a partial clone, which downloads file contents on demand. */
export function isPartialClone({ store }: Repository): boolean {
  const packs = join(store, "objects", "pack");
  return existsSync(packs) && readdirSync(packs).some((name) => name.endsWith(".promisor"));
}

/** Runs git and returns its stdout. If git fails, throws an error that begins with `failure`. */
export function git(
  { top, env }: Pick<Repository, "top" | "env">,
  args: readonly string[],
  failure: string,
  { input = "", cwd = top }: Call = {},
): Buffer {
  const { error, status, stdout, stderr } = spawnSync(
    "git",
    ["--no-optional-locks", ...SETTINGS, ...args],
    { cwd, env, input, maxBuffer: Infinity, windowsHide: true },
  );
  if (error && status === null)
    throw new UsageError(
      `--diff cannot start git: ${reasonOf(error)}; install git, or compare two folders with --diff OLD NEW`,
    );
  if (status === 0) return stdout;
  const said = stderr.toString();
  const reason = /^(?:fatal|error): (.*)/m.exec(said)?.[1] ?? said.split("\n")[0];
  throw new GitError(`${failure}: ${reason}`);
}

/** Returns the result of `step`, or the error message if a git command in it fails. */
export function orWhyNot<T extends object>(step: () => T): T | string {
  try {
    return step();
  } catch (error) {
    if (error instanceof GitError) return error.message;
    throw error;
  }
}

/** Runs a git query that answers "no" by failing. Returns its output, or undefined if it fails. */
export function ask(repository: Repository, args: readonly string[]): string | undefined {
  const answer = orWhyNot(() => git(repository, args, "no"));
  return typeof answer === "string" ? undefined : lineOf(answer);
}

export function lineOf(output: Buffer): string {
  return output.toString().replace(/\n$/, "");
}

/** Splits the NUL-terminated fields that git prints with `-z`. */
export function fieldsOf(output: Buffer): string[] {
  return output.toString().split("\0").slice(0, -1);
}
