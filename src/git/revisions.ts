// Parses the argument of `--diff`, such as `HEAD` or `main..topic`, into the two sides that git
// should compare.

import { existsSync } from "node:fs";
import { UsageError } from "../files/errors.js";
import type { Note } from "../files/read.js";
import { ask, git, lineOf, type Repository } from "./repository.js";

export interface Range {
  /** The arguments that select this range in `git diff`. */
  readonly args: readonly string[];
  readonly endsInWorkingTree: boolean;
}

/**
 * Matches the notations for a single commit's changes: `REV^!`, and `REV^-N`, which compares the
 * commit with its Nth parent.
 */
const ONE_COMMIT = /^(.+)\^(?:!|-(\d*))$/;

export function rangeOf(repository: Repository, revisions: string, note: Note): Range {
  const [, commit, parent] = ONE_COMMIT.exec(revisions) ?? [];
  if (commit) {
    const end = plain(repository, commit);
    return between(parent === undefined ? startOf(repository, end, note) : `${end}^${parent}`, end);
  }

  const [from = "", to, ...others] = endsOf(revisions).map((end) => plain(repository, end));
  if (others.length > 0) throw unknown(revisions);
  if (to === undefined) return between(from, undefined);
  if (!revisions.includes("...")) return between(from, to);
  return { args: ["--end-of-options", revisions], endsInWorkingTree: false };
}

/** Returns the range from one revision to another, or to the working tree if `to` is undefined. */
export function between(from: string, to: string | undefined): Range {
  const trees = [from, to ?? []].flat().map((revision) => `${revision}^{tree}`);
  return { args: ["--end-of-options", ...trees], endsInWorkingTree: to === undefined };
}

export const STAGED: Range = { args: ["--cached"], endsInWorkingTree: false };

/**
 * Throws an error that names the invalid end of a range, if there is one. It is called after git
 * has rejected the range, because git's own message does not say clearly which end is wrong.
 */
export function requireKnown(repository: Repository, revisions: string): void {
  const [, commit, parent] = ONE_COMMIT.exec(revisions) ?? [];
  const ends = commit ? [commit, `${commit}^${parent ?? 0}`] : endsOf(revisions);
  for (const end of ends) {
    if (idOf(repository, `${plain(repository, end)}^{tree}`)) continue;
    if (!end.includes(":") || !idOf(repository, end)) throw unknown(end);
    throw new UsageError(`${end} is a file or a folder; write --diff OLD..NEW PATH`);
  }
}

/**
 * Returns a form of the revision to which a suffix such as `^{tree}` can be added. A search such as
 * `:/text` is resolved to an id first, because a suffix would become part of the search text.
 */
function plain(repository: Repository, revision: string): string {
  if (!revision.startsWith(":/")) return revision;
  const id = idOf(repository, revision);
  if (!id) throw unknown(revision);
  return id;
}

/**
 * Rejects `--diff A B` when `B` is a revision and not a path. `B` would otherwise be used as a
 * pathspec that matches nothing, and the run would wrongly report no differences.
 */
export function refuseSecondRevision(
  repository: Repository,
  revisions: string,
  word: string | undefined,
): void {
  if (word === undefined || existsSync(word) || !idOf(repository, `${word}^{commit}`)) return;
  requireKnown(repository, revisions);
  throw new UsageError(
    `${word} is a revision. To compare the two revisions, write --diff ${revisions}..${word}. If you meant a path, write --diff ${revisions} ./${word}`,
  );
}

export function idOf(repository: Repository, revision: string): string | undefined {
  return ask(repository, ["rev-parse", "--verify", "--end-of-options", revision]);
}

/** Returns the id of a commit's first parent, or of the empty tree if it has no parent. */
function startOf(repository: Repository, commit: string, note: Note): string {
  const id = idOf(repository, `${commit}^{commit}`);
  if (!id) throw unknown(commit);
  // Read the parents from the raw commit object, which lists them even in a shallow clone.
  const [header = ""] = git(repository, ["cat-file", "commit", id], `cannot read ${commit}`)
    .toString()
    .split("\n\n");
  const [first, second] = header.match(/(?<=^parent )\w+/gm) ?? [];
  if (!first)
    return lineOf(git(repository, ["hash-object", "-t", "tree", "--stdin"], "cannot compare"));
  if (!idOf(repository, `${first}^{tree}`))
    throw new UsageError(`this clone lacks the parent of ${commit}; git fetch --deepen=1 gets it`);
  if (second) note(`${commit} is a merge, so it is compared with its first parent`);
  return first;
}

function endsOf(revisions: string): string[] {
  return revisions.split(/\.{2,3}/).map((end) => end || "HEAD");
}

function unknown(revision: string): UsageError {
  return new UsageError(`git knows no revision ${revision}`);
}
