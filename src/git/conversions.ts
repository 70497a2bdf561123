// Handles files that git converts between the working tree and the repository, as configured in
// `.gitattributes`.

import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inTemporaryFolder, removeFolder } from "../files/scratch.js";
import { blobsOf } from "./blobs.js";
import { fieldsOf, git, lineOf, orWhyNot, type Repository } from "./repository.js";

/**
 * How git converts a file between the working tree and the repository.
 *
 * - `lfs` and `filter`: through Git LFS, or through another filter. A diff shows the file as git
 *   checks it out.
 * - `text`: through `working-tree-encoding`, `$Id$` expansion, or forced line-ending conversion
 *   (which applies even to files with NUL bytes). A diff shows the file as git stores it.
 */
export type Conversion = "lfs" | "filter" | "text";

/** One version of a file, both as git stores it and as a person would read it. */
export interface Forms {
  readonly stored: Buffer;
  /** Returns the readable form, or a string that explains why it is unavailable. */
  readable(): Buffer | string;
}

/**
 * Looks up in `.gitattributes` how git converts each file, for example with LFS. Files that git
 * does not convert are left out.
 */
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

/** Returns a blob as git would check it out at the path `name`, or an error message. */
export function checkedOut(repository: Repository, name: string, id: string): Buffer | string {
  const args = ["cat-file", "--filters", `--path=${name}`, id];
  return orWhyNot(() => git(repository, args, "a filter fails"));
}

/**
 * For each working-tree file, returns the bytes that git would store and the bytes that a diff
 * should show. If git rejects a file, its result is an error message. `known` contains blobs that
 * were already read from the real repository.
 *
 * The only way to learn what git would store is to let it store the file. To leave the repository
 * untouched, git is given a temporary object folder.
 */
export function convertWorkingFiles(
  repository: Repository,
  files: ReadonlyMap<string, Conversion>,
  known: ReadonlyMap<string, Buffer>,
): Map<string, Forms | string> {
  if (files.size === 0) return new Map();
  const folder = inTemporaryFolder(tmpdir(), () => mkdtempSync(join(tmpdir(), "regtest-")));
  const scratch = { ...repository, env: { ...repository.env, GIT_OBJECT_DIRECTORY: folder } };
  // Also remove the folder on exit, because Ctrl-C skips the `finally` below.
  const remove = (): void => removeFolder(folder);
  process.once("exit", remove);
  try {
    const outcomes = store(scratch, [...files.keys()]);
    const ids = outcomes.flatMap(({ id }) => id ?? []);
    const blobs = blobsOf(scratch, ids);
    const formsOf = ({ name, id, error }: Outcome): Forms | string => {
      const stored = id && blobs.get(id);
      if (!stored) return error ?? "git has not stored it";
      if (files.get(name) !== "filter") return { stored, readable: () => stored };
      // Getting the readable form means running git's checkout filter on the blob. If the real
      // repository has the blob too, that can wait until a diff needs it, which is rare. Otherwise
      // it must happen now, before the temporary object folder is removed.
      if (known.has(id)) return { stored, readable: () => checkedOut(repository, name, id) };
      const readable = checkedOut(scratch, name, id);
      return { stored, readable: () => readable };
    };
    return new Map(outcomes.map((outcome) => [outcome.name, formsOf(outcome)]));
  } finally {
    process.off("exit", remove);
    remove();
  }
}

type Outcome = { readonly name: string; readonly id?: string; readonly error?: string };

/**
 * Stores the files in the temporary object folder, and returns an id or an error for each. git
 * stops at the first file that it rejects, so after a failure each file is retried separately.
 */
function store(scratch: Repository, names: readonly string[]): Outcome[] {
  const input = names.map((name) => `${quoted(name)}\n`).join("");
  const args = ["hash-object", "-w", "--stdin-paths"];
  const answer = orWhyNot(() => git(scratch, args, "git cannot convert it", { input }));
  if (typeof answer !== "string") {
    const ids = lineOf(answer).split("\n");
    return names.map((name, at) => ({ name, id: ids[at] }));
  }
  if (names.length > 1) return names.flatMap((name) => store(scratch, [name]));
  return names.map((name) => ({ name, error: answer }));
}

/** Quotes a file name as a C string, which is how git accepts names that contain line breaks. */
function quoted(name: string): string {
  const octal = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${name.replace(/["\\\n\r]/g, octal)}"`;
}
