// Checks the names of files that a test or its output wants to have inside one folder.

import { posix } from "node:path";

export class InnerNames {
  private readonly files = new Set<string>();
  private readonly folders = new Set<string>();

  /**
   * Adds a name, and returns it in its plain form: `./a//b` becomes `a/b`. Throws if the name would
   * leave the folder, or clashes with an earlier one. The message is a phrase to follow the name.
   */
  add(given: string): string {
    const name = posix.normalize(given);
    // A backslash and a drive letter are refused on every system, as they lead elsewhere on Windows.
    if (/^([/\\]|[a-z]:[/\\])|(^|[/\\])\.\.([/\\]|$)/i.test(name))
      throw new Error("would leave its folder");
    if (name === "." || name.endsWith("/") || name.includes("\0"))
      throw new Error("is not the name of a file");
    if (this.files.has(name)) throw new Error("is used twice");
    const above = name
      .split("/")
      .slice(0, -1)
      .map((_, at, parts) => parts.slice(0, at + 1).join("/"));
    if (this.folders.has(name) || above.some((folder) => this.files.has(folder)))
      throw new Error("needs one name to be both a file and a folder");
    this.files.add(name);
    for (const folder of above) this.folders.add(folder);
    return name;
  }
}
