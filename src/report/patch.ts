// The `patch` reporter: what `--update` would have written, as a patch for `git apply`.

import { lstatSync, readFileSync, readlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isFile, realPath } from "../files/paths.js";
import { bytesOf, targetOf, type Write } from "../files/write.js";
import { type FileChange, patchOf } from "../git/patch.js";
import type { Reporter } from "./reporter.js";

export const patch: Reporter = ({ unwritten = [] }) => {
  // Stages that share a golden may each write it. The last has the final text.
  const changes = new Map(unwritten.map(changeOf).map((change) => [change.path, change]));
  return patchOf(
    [...changes.values()].filter(({ old, fresh }) =>
      old && fresh ? !old.equals(fresh) : (old ?? fresh),
    ),
  );
};

/** An update writes through a symbolic link, but it deletes only the link. */
function changeOf(write: Write): FileChange {
  const { isRemoval } = write;
  const path = isRemoval
    ? join(realPath(dirname(write.path)), basename(write.path))
    : write.folder
      ? join(realPath(write.folder), write.path.slice(write.folder.length))
      : targetOf(write.path);
  const fresh = isRemoval ? undefined : Buffer.from(bytesOf(write));
  if (!isFile(path)) return { path, old: undefined, fresh, mode: "100644" };
  const stats = lstatSync(path);
  if (stats.isSymbolicLink())
    return { path, old: readlinkSync(path, "buffer"), fresh, mode: "120000" };
  return { path, old: readFileSync(path), fresh, mode: stats.mode & 0o100 ? "100755" : "100644" };
}
