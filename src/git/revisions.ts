// From what follows `--diff` to the two things that git is to compare.

import { existsSync } from "node:fs";
import { UsageError } from "../files/errors.js";
import type { Note } from "../files/read.js";
import { ask, git, lineOf, type Repository } from "./repository.js";

export interface Range {
  /** As `git diff` takes them. */
  readonly args: readonly string[];
  readonly endsInWorkingTree: boolean;
}

/** `REV^!` is what one commit changed, and `REV^-2` is that against its second parent. */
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

/** With no `to`, it is the working tree. */
export function between(from: string, to: string | undefined): Range {
  const trees = [from, to ?? []].flat().map((revision) => `${revision}^{tree}`);
  return { args: ["--end-of-options", ...trees], endsInWorkingTree: to === undefined };
}

export const STAGED: Range = { args: ["--cached"], endsInWorkingTree: false };

/** For when git has refused a range: it does not say plainly which end is at fault. */
export function requireKnown(repository: Repository, revisions: string): void {
  const [, commit, parent] = ONE_COMMIT.exec(revisions) ?? [];
  const ends = commit ? [commit, `${commit}^${parent ?? 0}`] : endsOf(revisions);
  for (const end of ends) {
    if (idOf(repository, `${plain(repository, end)}^{tree}`)) continue;
    if (!end.includes(":") || !idOf(repository, end)) throw unknown(end);
    throw new UsageError(`${end} is a file or a folder; write --diff OLD..NEW PATH`);
  }
}

/** A name that can take a suffix. After `:/text`, one would be more of the text to search for. */
function plain(repository: Repository, revision: string): string {
  if (!revision.startsWith(":/")) return revision;
  const id = idOf(repository, revision);
  if (!id) throw unknown(revision);
  return id;
}

/** As a pathspec it would match nothing, and so nothing would differ. */
export function refuseSecondRevision(
  repository: Repository,
  revisions: string,
  word: string | undefined,
): void {
  if (word === undefined || existsSync(word) || !idOf(repository, `${word}^{commit}`)) return;
  requireKnown(repository, revisions);
  throw new UsageError(
    `${word} is a revision; to compare two, write --diff ${revisions}..${word}, and for a path, ./${word}`,
  );
}

export function idOf(repository: Repository, revision: string): string | undefined {
  return ask(repository, ["rev-parse", "--verify", "--end-of-options", revision]);
}

/** A commit's first parent, or the empty tree if it has none. */
function startOf(repository: Repository, commit: string, note: Note): string {
  const id = idOf(repository, `${commit}^{commit}`);
  if (!id) throw unknown(commit);
  // The commit's own text names its parents, even where a shallow clone hides them.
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
