// For `--diff`: finds the files that differ between two revisions of a git repository, or between a
// revision and the working tree. Files inside submodules are included.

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
  /** The root folder of the outermost repository. `pathspecs` matches paths relative to it. */
  readonly top: string;
  readonly pathspecs: Pathspecs;
  readonly endsInWorkingTree: boolean;
  readonly note: Note;
}

/**
 * Returns the old and new versions of each file that may differ. `revisions` is either a single
 * revision, to compare with the working tree, or a range in the syntax of `git diff`.
 */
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

/**
 * Lists the changes that match `paths`. Given a pathspec such as `*.snap`, git omits a changed
 * submodule even if there are `.snap` files inside it. So git is asked a second time, without
 * pathspecs, and the submodules in that answer are matched against the pathspecs here.
 */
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
      // After `git rm --cached`, git reports the file as deleted, although it is still on disk.
      // Report it as deleted too, unless the copy on disk differs from the old version.
      return change.isTakenOut && !surelyDiffer(versions) ? { old: versions.old } : versions;
    }),
    ...ofSubmodules.flatMap((change) => versionsOfSubmodule(repository, change, request)),
  ];
}

/**
 * Returns the files that differ inside a submodule. If the change cannot be shown through its files
 * (for example, the submodule is new or not checked out), it is shown as git shows it, with the
 * line `Subproject commit ID`.
 */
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
  if (lacking) return unseen(`it lacks the commit ${lacking}; try git fetch in the submodule`);

  const files = versionsWithin(submodule, between(old.id, to), request);
  const isAskedFor = request.pathspecs.matches(portablePath(request.top, path));
  if (old.name === fresh.name && (!isAskedFor || files.some(surelyDiffer))) return files;
  if (to) return [...files, commits];
  // git adds `-dirty` to a submodule's commit id if the submodule has a staged change. Do the same,
  // because the comparison above misses a change that was staged and then undone on disk.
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

/**
 * Keeps only the sides of a change (old and new) that pass `test`. Returns a list with the
 * resulting change, or an empty list if neither side passes.
 */
function sidesThat(change: Change, test: (entry: Entry) => boolean): Change[] {
  const [old, fresh] = [change.old, change.fresh].map((entry) =>
    entry && test(entry) ? entry : undefined,
  );
  return old || fresh ? [{ ...change, old, fresh }] : [];
}

function isSubmodule({ type }: Entry): boolean {
  return type === "submodule";
}
