// How git converts files between the working tree and its store, as `.gitattributes` tells it to.

import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inTemporaryFolder, removeFolder } from "../files/scratch.js";
import { blobsOf } from "./blobs.js";
import { fieldsOf, GitError, git, lineOf, type Repository } from "./repository.js";

/**
 * Under `lfs` and `filter`, a person reads the form that git checks out. `text` is an encoding, an
 * `$Id$`, or line endings that git changes even among NULs, and there it is the stored form.
 */
export type Conversion = "lfs" | "filter" | "text";

/** One version of a file. */
export interface Forms {
  readonly stored: Buffer;
  /** Or why it cannot be had. */
  readable(): Buffer | string;
}

/** By name. Most files have none. */
export function conversionsOf(
  repository: Repository,
  names: readonly string[],
): Map<string, Conversion> {
  const conversions = new Map<string, Conversion>();
  if (names.length === 0) return conversions;
  const input = [...new Set(names)].map((name) => `${name}\0`).join("");
  const args = ["check-attr", "--stdin", "-z", "--all"];
  const fields = fieldsOf(git(repository, args, "cannot read the attributes", { input }));
  for (let at = 0; at < fields.length; at += 3) {
    const [name = "", attribute, value] = fields.slice(at, at + 3);
    if (value === "unset") continue;
    if (attribute === "filter") conversions.set(name, value === "lfs" ? "lfs" : "filter");
    const isText = /^(working-tree-encoding|ident)=|^(text=set|eol=crlf)$/.test(
      `${attribute}=${value}`,
    );
    if (isText && !conversions.has(name)) conversions.set(name, "text");
  }
  return conversions;
}

/** A blob as git would check it out under this name, or why it cannot. */
export function checkedOut(repository: Repository, name: string, id: string): Buffer | string {
  try {
    return git(repository, ["cat-file", "--filters", `--path=${name}`, id], "a filter fails");
  } catch (error) {
    if (error instanceof GitError) return error.message;
    throw error;
  }
}

/**
 * The forms of working files, or why git would refuse them. git shows how it would store a file
 * only by storing it, so it is lent a store that is then removed. `known` has the repository's own.
 */
export function convertWorkingFiles(
  repository: Repository,
  files: ReadonlyMap<string, Conversion>,
  known: ReadonlyMap<string, Buffer>,
): Map<string, Forms | string> {
  if (files.size === 0) return new Map();
  const folder = inTemporaryFolder(tmpdir(), () => mkdtempSync(join(tmpdir(), "regtest-")));
  const scratch = { ...repository, env: { ...repository.env, GIT_OBJECT_DIRECTORY: folder } };
  try {
    const outcomes = store(scratch, [...files.keys()]);
    const ids = outcomes.filter((outcome) => typeof outcome === "string");
    const blobs = blobsOf(scratch, ids);
    const formsOf = (name: string, id: string): Forms | string => {
      const stored = blobs.get(id);
      if (!stored) return "git has not stored it";
      if (files.get(name) !== "filter") return { stored, readable: () => stored };
      // Most such files have not changed, and their filter need never run again.
      if (known.has(id)) return { stored, readable: () => checkedOut(repository, name, id) };
      const readable = checkedOut(scratch, name, id);
      return { stored, readable: () => readable };
    };
    return new Map(
      Array.from(files.keys(), (name, at) => {
        const outcome = outcomes[at] ?? "";
        return [name, outcome instanceof GitError ? outcome.message : formsOf(name, outcome)];
      }),
    );
  } finally {
    removeFolder(folder);
  }
}

/** The id of each file. git stops at one that it refuses, so then each is tried alone. */
function store(scratch: Repository, names: readonly string[]): (string | GitError)[] {
  try {
    const input = names.map((name) => `${quoted(name)}\n`).join("");
    const args = ["hash-object", "-w", "--stdin-paths"];
    return lineOf(git(scratch, args, "git cannot convert it", { input })).split("\n");
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return names.length === 1 ? [error] : names.flatMap((name) => store(scratch, [name]));
  }
}

/** As in C, which is how git takes a name with a line break. */
function quoted(name: string): string {
  const octal = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${name.replace(/["\\\n\r]/g, octal)}"`;
}
