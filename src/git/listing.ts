// The files that git says may have changed. It takes a few processes, however many there are.

import { join } from "node:path";
import { fieldsOf, git, isPartialClone, type Repository } from "./repository.js";
import type { Range } from "./revisions.js";
import { isLink } from "./versions.js";

/** One version of a file. */
export interface Entry {
  /** From the top of its repository. */
  readonly name: string;
  readonly type: "file" | "link" | "submodule";
  /** Without one, it is what the working tree has. */
  readonly id?: string;
}

export interface Change {
  readonly old?: Entry;
  readonly fresh?: Entry;
  /** It is no longer in the index, but the working tree still has it. */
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
/** git fetches all that it needs to count lines at once. Read one by one, each file would be a fetch. */
const FETCH_TOGETHER = "--shortstat";
const RECORD = /:(\d+) (\d+) (\w+) (\w+) (?:[RC]\d*\0([^\0]*)|\w+)\0([^\0]*)\0/g;
const [ABSENT, LINK, SUBMODULE] = ["000000", "120000", "160000"];

/** The pathspecs are relative to the current folder. With none, it is the whole repository. */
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

  // A new golden is a change, though git has yet to be told of it.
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

/** In looking for renames, git gives new working files the ids of contents that it has not stored. */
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

/** A repository within this one is listed as its folder, with a `/` at the end. */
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
 * git gives the id of a working file wherever it goes by the index: for one that is untouched, one
 * that is outside a sparse checkout, and one that is assumed to be unchanged.
 */
function entryOf(name: string, mode = ABSENT, id = ""): Entry | undefined {
  if (mode === ABSENT) return undefined;
  const type = mode === SUBMODULE ? "submodule" : mode === LINK ? "link" : "file";
  return { name, type, id: /[^0]/.test(id) ? id : undefined };
}
