// The files that differ in a git repository, and in its submodules.

import { join } from "node:path";
import { displayPath, portablePath } from "../files/paths.js";
import type { Note } from "../files/read.js";
import { Contents } from "./contents.js";
import { type Change, changesIn, type Entry, indexOf } from "./listing.js";
import { Pathspecs } from "./pathspecs.js";
import { currentRepository, type Repository, submoduleOf } from "./repository.js";
import {
  between,
  idOf,
  type Range,
  rangeOf,
  refuseSecondRevision,
  requireKnown,
  STAGED,
} from "./revisions.js";
import { surelyDiffer, type Version, type Versions, versionAt } from "./versions.js";

interface Request {
  /** The top of the outermost repository, from which `pathspecs` takes its names. */
  readonly top: string;
  readonly pathspecs: Pathspecs;
  readonly endsInWorkingTree: boolean;
  readonly note: Note;
}

/** `revisions` is one, to compare with the working tree, or a range as `git diff` takes it. */
export function versionsInGit(revisions: string, paths: readonly string[], note: Note): Versions[] {
  const repository = currentRepository();
  refuseSecondRevision(repository, revisions, paths[0]);
  const range = rangeOf(repository, revisions, note);
  const pathspecs = new Pathspecs(repository.top, paths);

  let changes: Change[];
  try {
    changes = changesUnder(repository, range, paths, pathspecs, `cannot compare ${revisions}`);
  } catch (error) {
    requireKnown(repository, revisions);
    throw error;
  }
  if (changes.length === 0) {
    const unmatched = paths.filter(
      (path) => !/^:[!^]|^:\([^)]*exclude/.test(path) && indexOf(repository, [path]).length === 0,
    );
    const mayBeInSubmodule = (): boolean =>
      indexOf(repository, []).some(
        (entry) => isSubmodule(entry) && pathspecs.mayMatchBelow(entry.name),
      );
    if (unmatched.length > 0 && !mayBeInSubmodule())
      note(`no file here matches ${unmatched.join(", ")}`);
  }
  const { endsInWorkingTree } = range;
  return versionsOf(repository, changes, {
    top: repository.top,
    pathspecs,
    endsInWorkingTree,
    note,
  });
}

/** git would not list a submodule for `*.snap`, whatever is in it, so those are picked here. */
function changesUnder(
  repository: Repository,
  range: Range,
  paths: readonly string[],
  pathspecs: Pathspecs,
  failure: string,
): Change[] {
  const changes = changesIn(repository, range, paths, failure);
  if (paths.length === 0) return changes;
  const isReached = (entry: Entry | undefined): boolean =>
    !!entry && (pathspecs.matches(entry.name) || pathspecs.mayMatchBelow(entry.name));
  return [
    ...changes.flatMap((change) => sidesThat(change, (entry) => !isSubmodule(entry))),
    ...changesIn(repository, range, [], failure, { readsNoBlobs: true })
      .flatMap((change) => sidesThat(change, isSubmodule))
      .filter(({ old, fresh }) => isReached(old) || isReached(fresh)),
  ];
}

function versionsOf(
  repository: Repository,
  changes: readonly Change[],
  request: Request,
): Versions[] {
  const ofFiles = changes.flatMap((change) => sidesThat(change, (entry) => !isSubmodule(entry)));
  const ofSubmodules = changes.flatMap((change) => sidesThat(change, isSubmodule));
  const contents = new Contents(repository, ofFiles, request.note);
  return [
    ...ofFiles.map((change) => {
      const versions = contents.versionsOf(change);
      // To git, a file that is taken out of the index is deleted, though it is still there.
      return change.isTakenOut && !surelyDiffer(versions) ? { old: versions.old } : versions;
    }),
    ...ofSubmodules.flatMap((change) => versionsOfSubmodule(repository, change, request)),
  ];
}

/** The files that differ in it. Where they cannot tell of the change, its commit stands for it. */
function versionsOfSubmodule(
  parent: Repository,
  { old, fresh }: Change,
  request: Request,
): Versions[] {
  const commitOf = (entry: Entry | undefined, id = entry?.id): Version | undefined => {
    const text = `Subproject commit ${id ?? "of the working tree"}\n`;
    return entry && versionAt(join(parent.top, entry.name), () => Buffer.from(text));
  };
  const commits = { old: commitOf(old), fresh: commitOf(fresh) };
  if (!old?.id || !fresh) return [commits];

  const path = join(parent.top, fresh.name);
  const unseen = (reason: string): Versions[] => {
    request.note(`the files of the submodule ${displayPath(path)} are not compared: ${reason}`);
    return [commits];
  };
  const submodule = submoduleOf(parent, fresh.name);
  if (typeof submodule === "string") return unseen(submodule);
  const to = request.endsInWorkingTree ? undefined : fresh.id;
  const lacking = [old.id, to].find((id) => id && !idOf(submodule, `${id}^{tree}`));
  if (lacking) return unseen(`it lacks the commit ${lacking}; git fetch in it may get that`);

  const files = versionsWithin(submodule, between(old.id, to), request);
  const isAskedFor = request.pathspecs.matches(portablePath(request.top, path));
  if (old.name === fresh.name && (!isAskedFor || files.some(surelyDiffer))) return files;
  if (to) return [...files, commits];
  // A change that is staged, and undone in the working tree, is enough for git to call it dirty.
  const isDirty = versionsWithin(submodule, STAGED, request).some(surelyDiffer);
  const head = `${idOf(submodule, "HEAD") ?? "none"}${isDirty ? "-dirty" : ""}`;
  return [...files, { old: commits.old, fresh: commitOf(fresh, head) }];
}

function versionsWithin(submodule: Repository, range: Range, request: Request): Versions[] {
  const { top, pathspecs } = request;
  const isWanted = (entry: Entry): boolean => {
    const name = portablePath(top, join(submodule.top, entry.name));
    return pathspecs.matches(name) || (isSubmodule(entry) && pathspecs.mayMatchBelow(name));
  };
  const failure = `cannot compare the submodule ${displayPath(submodule.top)}`;
  const changes = changesIn(submodule, range, [], failure);
  const wanted = changes.flatMap((change) => sidesThat(change, isWanted));
  return versionsOf(submodule, wanted, { ...request, endsInWorkingTree: range.endsInWorkingTree });
}

/** What is left of a change with only some of its sides, if anything is. */
function sidesThat(change: Change, test: (entry: Entry) => boolean): Change[] {
  const [old, fresh] = [change.old, change.fresh].map((entry) =>
    entry && test(entry) ? entry : undefined,
  );
  return old || fresh ? [{ ...change, old, fresh }] : [];
}

function isSubmodule({ type }: Entry): boolean {
  return type === "submodule";
}
