// Finds what `--update` would write, without writing it, for `--reporter patch`.

import { Folders } from "../../files/folders.js";
import { sortNaturally } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import type { Write } from "../../files/write.js";
import { groupBy } from "../../plain/counting.js";
import { hasFailed, type Run } from "../results.js";
import type { CheckedRun } from "./draft.js";
import { dryRunUpdate, withDryRun } from "./dry-run.js";
import { isChanging } from "./shared-goldens.js";

export async function withUnwritten(
  run: CheckedRun,
  isShard: boolean,
  note: Note | undefined,
): Promise<Pick<Run, "results" | "unwritten">> {
  const writes: Write[] = [];
  const dryResults = await dryRunUpdate(run, (write) => writes.push(write));
  const left = dryResults.filter(hasFailed).length;
  if (left > 0)
    note?.(
      `the patch has only what --update would write, so ${left === 1 ? "1 golden" : `${left} goldens`} would still fail`,
    );
  const [foreign, folders] = [isShard ? placesOfOtherShards(run) : undefined, new Folders()];
  return {
    results: withDryRun(run.results, dryResults),
    unwritten: writes.filter(({ path }) => !foreign?.has(folders.placeOf(path))),
  };
}

/**
 * Returns the real paths of the goldens that another shard's patch will have. A golden that files
 * in several shards share belongs to the first of those files, so that the patches apply together.
 */
function placesOfOtherShards({ results, unselectedSharers }: CheckedRun): Set<string | undefined> {
  const changing = [...results, ...unselectedSharers].filter(isChanging);
  const byPlace = groupBy(
    sortNaturally(changing, ({ file }) => file),
    ({ place }) => place,
  );
  const own = new Set(results.map(({ file }) => file));
  return new Set(
    [...byPlace].flatMap(([place, [first]]) => (own.has(first?.file ?? "") ? [] : place)),
  );
}
