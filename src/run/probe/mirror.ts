// Gives a changed copy of a test file the same neighbours as the original, so that its relative
// imports still work. A temporary folder stands in for the project. It has a real folder for each
// step down to the test, and a link for everything else:
//
//     mirror/lib          -> project/lib
//     mirror/tests/b.src  -> project/tests/b.src
//     mirror/tests/a.src     the copy

import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { orUndefined } from "../../files/errors.js";
import { isWithin, portablePath, realPath, statsOf } from "../../files/paths.js";
import { withPathsRestored } from "../../files/placeholders.js";
import { inTemporaryFolder, removeFolder } from "../../files/scratch.js";

export class Mirrors {
  private readonly home = inTemporaryFolder(tmpdir(), () =>
    mkdtempSync(join(realPath(tmpdir()), "regtest-")),
  );
  /** The folder that is mirrored: the repository, or else the config's folder. */
  private readonly top: string;
  private readonly idle: string[] = [];
  private count = 0;

  constructor(
    private readonly original: string,
    root: string,
  ) {
    const tops = [withPathsRestored("{repo}", root), root];
    this.top =
      tops.find((folder) => folder !== "{repo}" && isWithin(folder, original)) ?? dirname(original);
    process.once("exit", this.remove);
  }

  /**
   * Calls `use` with the path of a copy that has these contents. `restore` turns any path of that
   * copy in a text back into the original's.
   */
  async withCopy<T>(
    bytes: Buffer,
    use: (copy: string, restore: (text: string) => string) => Promise<T>,
  ): Promise<T> {
    // Each copy gets a new path, because a core may cache what it has read from one.
    const [mirror, used] = [join(this.home, `copy-${this.count++}-of`), this.idle.pop()];
    if (used) renameSync(used, mirror);
    else this.build(mirror);
    const copy = join(mirror, portablePath(this.top, this.original));
    writeFileSync(copy, bytes);
    const anyPath = /[^\s"'(]*regtest-\w{6}[/\\]copy-\d+-of[/\\]?/g;
    try {
      return await use(copy, (text) => text.replace(anyPath, ""));
    } finally {
      this.idle.push(mirror);
    }
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    removeFolder(this.home);
  };

  private build(mirror: string): void {
    let [from, to] = [this.top, mirror];
    for (const step of portablePath(this.top, this.original).split("/")) {
      mkdirSync(to);
      for (const name of readdirSync(from))
        if (name !== step && name !== ".git")
          orUndefined(() => link(join(from, name), join(to, name)));
      [from, to] = [join(from, step), join(to, step)];
    }
  }
}

/** On Windows, only a link to a folder can be made without special rights. */
function link(target: string, path: string): void {
  if (process.platform === "win32" && statsOf(target)?.isFile()) copyFileSync(target, path);
  else symlinkSync(target, path, "junction");
}
