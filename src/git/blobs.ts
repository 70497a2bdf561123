import { git, type Repository } from "./repository.js";

/**
 * Reads blobs (file contents as git stores them) with one git process, and returns them by object
 * id. Ids that git does not have are left out.
 */
export function blobsOf(repository: Repository, ids: readonly string[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  if (ids.length === 0) return blobs;
  const batch = git(repository, ["cat-file", "--batch", "--buffer"], "cannot read the files", {
    input: [...new Set(ids)].map((id) => `${id}\n`).join(""),
  });
  for (let at = 0; at < batch.length; ) {
    const start = batch.indexOf("\n", at) + 1;
    const [id = "", , size] = batch.toString("latin1", at, start - 1).split(" ");
    if (size !== undefined) blobs.set(id, batch.subarray(start, start + Number(size)));
    at = size === undefined ? start : start + Number(size) + 1;
  }
  return blobs;
}
