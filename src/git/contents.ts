// Reads the old and new contents of each changed file.
//
// git may convert a file between the working tree and the repository, for example with LFS or a
// filter. Such a file has two forms: the *stored* form in the repository (such as an LFS pointer),
// and the *readable* form that a person would want to see. As in git, the stored forms decide
// whether the file has changed. The readable forms are what the diff shows.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../files/errors.js";
import { displayPath } from "../files/paths.js";
import type { Note } from "../files/read.js";
import { blobsOf } from "./blobs.js";
import {
  type Conversion,
  checkedOut,
  conversionsOf,
  convertWorkingFiles,
  type Forms,
} from "./conversions.js";
import { Lfs } from "./lfs.js";
import type { Change, Entry } from "./listing.js";
import type { Repository } from "./repository.js";
import { readAsGit, type Versions, versionAt } from "./versions.js";

const NOT_FETCHED = "their contents are in LFS, and not in this clone; git lfs fetch gets them";

export class Contents {
  private readonly blobs: ReadonlyMap<string, Buffer>;
  private readonly conversions: ReadonlyMap<string, Conversion>;
  private readonly workingForms: ReadonlyMap<string, Forms | string>;
  private lfs: Lfs | undefined;
  private hasNoted = false;

  /**
   * Fetches the data for all the changes from git at once. `changes` must not include submodules.
   */
  constructor(
    private readonly repository: Repository,
    changes: readonly Change[],
    private readonly note: Note,
  ) {
    const entries = changes.flatMap(entriesOf);
    const ids = entries.flatMap(({ id }) => id ?? []);
    const names = entries.map(({ name }) => name);
    this.blobs = blobsOf(repository, ids);
    this.conversions = conversionsOf(repository, names);
    const working = new Map<string, Conversion>();
    for (const entry of entries) {
      const conversion = this.conversionOf(entry);
      if (!entry.id && conversion && conversion !== "lfs") working.set(entry.name, conversion);
    }
    this.workingForms = convertWorkingFiles(repository, working, this.blobs);
  }

  versionsOf(change: Change): Versions {
    const { old, fresh } = change;
    const isRetyped = old && fresh && old.type !== fresh.type;
    const isConverted = entriesOf(change).some((entry) => this.conversionOf(entry));
    let converted: ReadonlyMap<Entry, Buffer> | undefined;
    const read = (entry: Entry): Buffer => {
      // git stores a symbolic link as the path of its target. Add a label, so that a link replaced
      // by a file containing that same path still shows as a change.
      if (isRetyped && entry.type === "link")
        return Buffer.concat([Buffer.from("Symbolic link to "), this.bytesOf(entry)]);
      if (isConverted) converted ??= this.inOneForm(entriesOf(change));
      return converted?.get(entry) ?? this.bytesOf(entry);
    };
    return {
      old: old && versionAt(this.pathOf(old), () => read(old)),
      fresh: fresh && versionAt(this.pathOf(fresh), () => read(fresh)),
    };
  }

  /**
   * Returns the old and new contents of a file that git converts, for example with LFS. If the real
   * contents of either version are unavailable, both are returned as git stores them, so that like
   * is compared with like.
   */
  private inOneForm(entries: readonly Entry[]): Map<Entry, Buffer> {
    const sides = entries.map((entry) => ({ entry, forms: this.formsOf(entry) }));
    const stored = new Map(sides.map(({ entry, forms }) => [entry, forms.stored]));
    if (areTwins(stored)) return stored;

    const readable = new Map<Entry, Buffer>();
    for (const { entry, forms } of sides) {
      const form = forms.readable();
      if (typeof form === "string") {
        if (!this.hasNoted) this.note(`some files are compared as git stores them, since ${form}`);
        this.hasNoted = true;
        return stored;
      }
      readable.set(entry, form);
    }
    // If the contents are the same and only the way git stores them has changed, as when a file
    // moves into LFS, show what git stores.
    return areTwins(readable) ? stored : readable;
  }

  private formsOf(entry: Entry): Forms {
    const { name, id } = entry;
    const working = id ? undefined : this.workingForms.get(name);
    if (typeof working === "string") throw this.unreadable(entry, working);
    if (working) return working;

    const [bytes, conversion] = [this.bytesOf(entry), this.conversionOf(entry)];
    if (conversion === "filter" && id)
      return { stored: bytes, readable: () => checkedOut(this.repository, name, id) };
    if (conversion !== "lfs") return { stored: bytes, readable: () => bytes };
    this.lfs ??= new Lfs(this.repository);
    const { lfs } = this;
    return {
      stored: id ? bytes : lfs.storedFormOf(bytes),
      readable: () => lfs.contentsOf(bytes) ?? NOT_FETCHED,
    };
  }

  private conversionOf({ name, type }: Entry): Conversion | undefined {
    return type === "file" ? this.conversions.get(name) : undefined;
  }

  private bytesOf(entry: Entry): Buffer {
    if (!entry.id && entry.name.includes("\ufffd") && !existsSync(this.pathOf(entry)))
      throw this.unreadable(entry, "its name is not UTF-8; commit it, and compare two revisions");
    const bytes = entry.id ? this.blobs.get(entry.id) : readAsGit(this.pathOf(entry));
    if (!bytes) throw this.unreadable(entry, "git does not have its contents");
    return bytes;
  }

  private pathOf({ name }: Entry): string {
    return join(this.repository.top, name);
  }

  private unreadable(entry: Entry, reason: string): FileError {
    return new FileError(`cannot read ${displayPath(this.pathOf(entry))}: ${reason}`);
  }
}

function entriesOf({ old, fresh }: Change): Entry[] {
  return [old, fresh].filter((entry) => entry !== undefined);
}

function areTwins(forms: ReadonlyMap<Entry, Buffer>): boolean {
  const [first, second] = forms.values();
  return first !== undefined && second !== undefined && first.equals(second);
}
