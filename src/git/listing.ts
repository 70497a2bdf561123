// Asks git which files may have changed. This takes only a few git processes, regardless of the
// number of files.

import { join } from "node:path";
import { fieldsOf, git, isPartialClone, type Repository } from "./repository.js";
import type { Range } from "./revisions.js";
import { isLink } from "./versions.js";

/** One version of a file. */
export interface Entry {
  /** The file's path, relative to the root of its repository. */
  readonly name: string;
  readonly type: "file" | "link" | "submodule";
  /** The git object id. If it is absent, this version is the one in the working tree. */
  readonly id?: string;
}

export interface Change {
  readonly old?: Entry;
  readonly fresh?: Entry;
  /**
   * True if the file was removed from the index but is still on disk, as after `git rm --cached`.
   */
  readonly isTakenOut?: boolean;
}

const FORMAT = [
  "--raw",
  "-z",
  "--no-abbrev",
  "--ignore-submodules=none",
  "--no-ext-diff",
  "--no-textconv",
];
/**
 * A partial clone downloads file contents on demand, which would take one fetch for each file that
 * is read. `--shortstat` makes git count the changed lines, and to do that git downloads all the
 * missing contents in a single fetch.
 */
const FETCH_TOGETHER = "--shortstat";
const RECORD = /:(\d+) (\d+) (\w+) (\w+) (?:[RC]\d*\0([^\0]*)|\w+)\0([^\0]*)\0/g;
const [ABSENT, LINK, SUBMODULE] = ["000000", "120000", "160000"];

/**
 * Lists the files that may have changed in `range`. The pathspecs are relative to the current
 * folder. If there are none, the whole repository is listed.
 */
export function changesIn(
  repository: Repository,
  range: Range,
  pathspecs: readonly string[],
  failure: string,
  { readsNoBlobs = false } = {},
): Change[] {
  const format = [...FORMAT, readsNoBlobs ? "--find-renames=100%" : "--find-renames"];
  if (!readsNoBlobs && isPartialClone(repository)) format.push(FETCH_TOGETHER);
  const listing = list(repository, ["diff", ...format, ...range.args], pathspecs, failure);
  const tracked = Array.from(
    listing.toString().matchAll(RECORD),
    ([, oldMode, mode, oldId, id, oldName, name = ""]): Change => ({
      old: entryOf(oldName ?? name, oldMode, oldId),
      fresh: entryOf(name, mode, id),
    }),
  );
  if (!range.endsInWorkingTree) return tracked;

  // Include untracked files, since a new golden is a change even before `git add`.
  const untracked = new Set(untrackedIn(repository, pathspecs));
  const entryFor = (name: string): Entry =>
    name.endsWith("/")
      ? { name: name.slice(0, -1), type: "submodule" }
      : { name, type: isLink(join(repository.top, name)) ? "link" : "file" };
  const changes = withStoredIds(repository, tracked, pathspecs).map((change): Change => {
    const { old, fresh } = change;
    for (const entry of [old, fresh])
      if (entry?.type === "submodule") untracked.delete(`${entry.name}/`);
    if (!old || fresh || !untracked.has(old.name)) return change;
    untracked.delete(old.name);
    return { old, fresh: entryFor(old.name), isTakenOut: true };
  });
  return [...changes, ...Array.from(untracked, (name) => ({ fresh: entryFor(name) }))];
}

/**
 * Removes the object ids for which git has no contents, so that those files are read from disk
 * instead. Such ids come from rename detection: git hashes a new file in the working tree and
 * reports the id, but does not store the file.
 */
function withStoredIds(
  repository: Repository,
  changes: readonly Change[],
  pathspecs: readonly string[],
): readonly Change[] {
  const isInDoubt = ({ old, fresh }: Change): boolean => !!fresh?.id && old?.name !== fresh.name;
  if (!changes.some(isInDoubt)) return changes;
  const staged = new Map(indexOf(repository, pathspecs).map(({ name, id }) => [name, id]));
  return changes.map((change) => {
    const { fresh } = change;
    if (!fresh || !isInDoubt(change) || staged.get(fresh.name) === fresh.id) return change;
    return { ...change, fresh: { ...fresh, id: undefined } };
  });
}

export function indexOf(repository: Repository, pathspecs: readonly string[]): Entry[] {
  const args = ["ls-files", "-z", "--full-name", "--stage"];
  return fieldsOf(list(repository, args, pathspecs, "cannot list the files")).flatMap((line) => {
    const [mode, id] = line.split(" ", 2);
    return entryOf(line.slice(line.indexOf("\t") + 1), mode, id) ?? [];
  });
}

/** Lists the untracked files. A nested repository is listed as its folder, with a trailing `/`. */
function untrackedIn(repository: Repository, pathspecs: readonly string[]): string[] {
  const args = ["ls-files", "-z", "--full-name", "--exclude-standard", "--others"];
  return fieldsOf(list(repository, args, pathspecs, "cannot list the files"));
}

function list(
  repository: Repository,
  args: readonly string[],
  pathspecs: readonly string[],
  failure: string,
): Buffer {
  const cwd = pathspecs.length > 0 ? process.cwd() : repository.top;
  return git(repository, [...args, "--", ...pathspecs], failure, { cwd });
}

/**
 * Builds an entry from git's mode and object id. An id of all zeros means that the file must be
 * read from the working tree.
 *
 * A working-tree file can also have a real id, when git trusts the copy in the index. That happens
 * if the file is unmodified, is outside a sparse checkout, or is marked `assume-unchanged`.
 */
function entryOf(name: string, mode = ABSENT, id = ""): Entry | undefined {
  if (mode === ABSENT) return undefined;
  const type = mode === SUBMODULE ? "submodule" : mode === LINK ? "link" : "file";
  return { name, type, id: /[^0]/.test(id) ? id : undefined };
}
