// Starting git, in the user's repository or in one of its submodules.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { reasonOf, UsageError } from "../files/errors.js";

/**
 * The user's settings must not change the listing, and nothing may be written, not even the index.
 * LFS is kept from running, since it stores each file that it sees, and installs hooks.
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

/** A hook is started with these. They speak of its own repository, and not of a submodule. */
const LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES))$/;

export interface Repository {
  readonly top: string;
  /** The `.git` that has the objects. Linked working trees share it. */
  readonly store: string;
  readonly env: NodeJS.ProcessEnv;
}

interface Call {
  readonly input?: string;
  /** By default it is the top. */
  readonly cwd?: string;
}

/** git ran, and failed. */
class GitError extends UsageError {}

export function currentRepository(): Repository {
  const env = { ...process.env };
  // They may be relative to the current folder, and git is run in the top one too.
  for (const name of ["GIT_DIR", "GIT_WORK_TREE"]) if (env[name]) env[name] = resolve(env[name]);
  return repositoryAt(process.cwd(), env, "--diff needs a git repository, or two folders");
}

/** Or why it cannot be had. */
export function submoduleOf({ top, env }: Repository, name: string): Repository | string {
  if (!existsSync(join(top, name, ".git")))
    return "it is not checked out; git submodule update --init does that";
  const own = Object.fromEntries(Object.entries(env).filter(([key]) => !LOCATION.test(key)));
  return orWhyNot(() => repositoryAt(join(top, name), own, "git cannot open it"));
}

function repositoryAt(folder: string, env: NodeJS.ProcessEnv, failure: string): Repository {
  // A path may hold a newline, so a line that is known stands between the two.
  const args = ["rev-parse", "--show-toplevel", "--is-bare-repository", "--git-common-dir"];
  const answer = lineOf(git({ top: folder, env }, args, failure));
  const [top = "", store = ""] = answer.split("\nfalse\n");
  return { top: resolve(top), store: resolve(folder, store), env };
}

/** Whether it fetches contents only as they are needed. */
export function isPartialClone({ store }: Repository): boolean {
  const packs = join(store, "objects", "pack");
  return existsSync(packs) && readdirSync(packs).some((name) => name.endsWith(".promisor"));
}

/** What git prints. If it fails, the error begins with `failure`. */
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
      `--diff cannot start git: ${reasonOf(error)}; without git, it compares two folders`,
    );
  if (status === 0) return stdout;
  const said = stderr.toString();
  const reason = /^(?:fatal|error): (.*)/m.exec(said)?.[1] ?? said.split("\n")[0];
  throw new GitError(`${failure}: ${reason}`);
}

/** What the step gives, or else why git has refused it. */
export function orWhyNot<T extends object>(step: () => T): T | string {
  try {
    return step();
  } catch (error) {
    if (error instanceof GitError) return error.message;
    throw error;
  }
}

/** For a question to which git says no by failing. */
export function ask(repository: Repository, args: readonly string[]): string | undefined {
  const answer = orWhyNot(() => git(repository, args, "no"));
  return typeof answer === "string" ? undefined : lineOf(answer);
}

export function lineOf(output: Buffer): string {
  return output.toString().replace(/\n$/, "");
}

/** The fields of what git prints under `-z`. */
export function fieldsOf(output: Buffer): string[] {
  return output.toString().split("\0").slice(0, -1);
}
