// The files that git says have changed. It takes a few processes, however many there are.

import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { FileError, reasonOf, UsageError } from "../../files/errors.js";
import { displayPath } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import { readAsGit, type Version, type Versions } from "./versions.js";

/** The user's settings must not change the listing, and nothing may be written, not even the index. */
const SETTINGS = [
  "--no-optional-locks",
  "-c",
  "diff.autoRefreshIndex=false",
  "-c",
  "diff.relative=false",
];
const LISTING = [
  "--raw",
  "-z",
  "--no-abbrev",
  "--find-renames",
  "--ignore-submodules=dirty",
  "--no-ext-diff",
];
const ENTRY = /:(\d+) (\d+) (\w+) (\w+) (?:[RC]\d*\0([^\0]*)|\w+)\0([^\0]*)\0/g;
const [ABSENT, SUBMODULE] = ["000000", "160000"];

/** `revisions` is one, to compare with the working tree, or two with `..` or `...` between them. */
export function versionsInGit(
  revisions: string,
  pathspecs: readonly string[],
  note: Note,
): Versions[] {
  const top = git(["rev-parse", "--show-toplevel"], "--diff needs a git repository, or two folders")
    .toString()
    .replace(/\n$/, "");
  const ends = revisions.split(/\.{2,3}/);
  for (const end of ends)
    git(
      ["rev-parse", "--verify", "--end-of-options", `${end || "HEAD"}^{tree}`],
      `git knows no revision ${end || "HEAD"}`,
      false,
    );
  refuseSecondRevision(revisions, pathspecs[0]);
  const paths = ["--", ...(pathspecs.length > 0 ? pathspecs : [":/"])];
  const listing = git(
    ["diff", ...LISTING, "--end-of-options", revisions, ...paths],
    `cannot compare ${revisions}`,
  );
  const filesThat = (...flags: string[]): string[] =>
    git(
      ["ls-files", "-z", "--full-name", "--exclude-standard", ...flags, ...paths],
      "cannot list the files",
    )
      .toString()
      .split("\0")
      .filter((name) => name !== "" && !name.endsWith("/"));

  const entries = [...listing.toString().matchAll(ENTRY)];
  const isBlob = (mode = "", id = ""): boolean => mode !== SUBMODULE && /[^0]/.test(id);
  const blobs = blobsOf(
    entries.flatMap(([, oldMode, mode, oldId = "", id = ""]) => [
      ...(isBlob(oldMode, oldId) ? [oldId] : []),
      ...(isBlob(mode, id) && ends.length > 1 ? [id] : []),
    ]),
  );
  const version = (name: string, mode = "", id?: string): Version | undefined => {
    const path = resolve(top, name);
    const read = (): Buffer => {
      if (mode === SUBMODULE)
        return Buffer.from(`Subproject commit ${id ?? "of the working tree"}\n`);
      const bytes = id === undefined ? readAsGit(path) : blobs.get(id);
      if (!bytes)
        throw new FileError(`cannot read ${displayPath(path)}: git does not have its contents`);
      return bytes;
    };
    return mode === ABSENT ? undefined : { file: displayPath(path), path, read };
  };

  const byName = new Map<string, Versions>();
  for (const [, oldMode, mode, oldId, id, oldName, name = ""] of entries)
    byName.set(name, {
      old: version(oldName ?? name, oldMode, oldId),
      fresh: version(name, mode, ends.length > 1 ? id : undefined),
    });
  // A new golden is a change, though git has yet to be told of it.
  for (const name of ends.length === 1 ? filesThat("--others") : [])
    byName.set(name, { ...byName.get(name), fresh: version(name) });
  if (byName.size === 0 && pathspecs.length > 0 && filesThat("--cached").length === 0)
    note(`no file here matches ${pathspecs.join(", ")}`);
  return [...byName.values()];
}

/** As a pathspec it would match nothing, and so nothing would differ. */
function refuseSecondRevision(revisions: string, word: string | undefined): void {
  if (word === undefined || existsSync(word)) return;
  if (spawnGit(["rev-parse", "--verify", "--end-of-options", `${word}^{commit}`]).status !== 0)
    return;
  throw new UsageError(
    `${word} is a revision; to compare two, write --diff ${revisions}..${word}, and for a path, ./${word}`,
  );
}

function blobsOf(ids: readonly string[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  const batch = git(
    ["cat-file", "--batch"],
    "cannot read the files",
    true,
    ids.map((id) => `${id}\n`).join(""),
  );
  for (let at = 0; at < batch.length; ) {
    const start = batch.indexOf("\n", at) + 1;
    const [id = "", , size] = batch.toString("latin1", at, start - 1).split(" ");
    if (size !== undefined) blobs.set(id, batch.subarray(start, start + Number(size)));
    at = size === undefined ? start : start + Number(size) + 1;
  }
  return blobs;
}

function git(args: readonly string[], failure: string, addsReason = true, input = ""): Buffer {
  const { error, status, stdout, stderr } = spawnGit(args, input);
  if (error && status === null)
    throw new UsageError(
      `--diff cannot start git: ${reasonOf(error)}; without git, it compares two folders`,
    );
  if (status === 0) return stdout;
  const reason = stderr
    .toString()
    .split("\n")[0]
    ?.replace(/^(fatal|error): /, "");
  throw new UsageError(addsReason ? `${failure}: ${reason}` : failure);
}

function spawnGit(args: readonly string[], input = ""): SpawnSyncReturns<Buffer> {
  return spawnSync("git", [...SETTINGS, ...args], {
    input,
    maxBuffer: Infinity,
    windowsHide: true,
  });
}
