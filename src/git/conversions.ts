// How git converts files between the working tree and its store, as `.gitattributes` tells it to.

import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inTemporaryFolder, removeFolder } from "../files/scratch.js";
import { blobsOf } from "./blobs.js";
import { fieldsOf, git, lineOf, orWhyNot, type Repository } from "./repository.js";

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
  const args = ["cat-file", "--filters", `--path=${name}`, id];
  return orWhyNot(() => git(repository, args, "a filter fails"));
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
  // Ctrl-C exits without running the `finally` below.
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
      // Most such files have not changed, and their filter need never run again.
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

/** The id of each file. git stops at one that it refuses, so then each is tried alone. */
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

/** As in C, which is how git takes a name with a line break. */
function quoted(name: string): string {
  const octal = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${name.replace(/["\\\n\r]/g, octal)}"`;
}
