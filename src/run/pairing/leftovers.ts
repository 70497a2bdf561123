// Finds and reads *leftover* goldens: those whose test file was renamed or deleted. For example,
// renaming `a.dat` to `b.dat` leaves `a.txt` behind. Its entries can then be paired with the cases
// of `b.dat`, which has no golden yet.

import { dirname, join, resolve } from "node:path";
import { orUndefined } from "../../files/errors.js";
import { normalizeLineEndings, withFinalNewline } from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import { readText } from "../../files/read.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Discovery } from "../find/discover.js";
import { withoutOwned } from "../find/ownership.js";
import type { Result } from "../results.js";
import { comparisonOf, type OldEntry, placeIn, type UnmatchedInStage } from "./unmatched.js";

/**
 * Reads one stage's leftover goldens: those whose test file was renamed or deleted. Returns their
 * expected texts, indexed as `[old test file][golden][case]`. All of `results` must come from that
 * stage.
 *
 * The search starts from `orphans`, the unused goldens that the run reports. That list is
 * incomplete: it omits goldens stored beside the `.dat` files, and those of a stage with no
 * `orphans` setting. So the folders that hold the goldens of `results` are searched too.
 */
export function readLeftovers(
  discoveries: readonly Discovery[],
  { stage, discovery }: Pick<UnmatchedInStage, "stage" | "discovery">,
  orphans: readonly string[],
  results: readonly Result[],
): OldEntry[][][] {
  const runs = results.flatMap(({ judgement }) => judgement?.run ?? []);
  const { leftovers } = LAYOUTS[stage.layout];
  if (!leftovers) return [];

  const folders = runs.flatMap(({ suite }) => suite.goldens.map(({ path }) => dirname(path)));
  const neighbours = [...new Set(folders)].flatMap((folder) =>
    discovery.search.folders.list(folder).entries.map(({ name }) => join(folder, name)),
  );
  const inUse = new Set(discovery.suites.flatMap(({ goldens }) => goldens.map(({ path }) => path)));
  const viewsOf = (path: string): string[] =>
    leftovers.viewsOf(path, stage, discovery.core.info.stages);
  const paths = new Set([...orphans.map((path) => resolve(path)), ...neighbours]);
  const suspects = [...paths].filter((path) => !inUse.has(path) && viewsOf(path).length > 0);

  const recorded = new Set(suspects.length > 0 ? results.flatMap(recordedEntries) : []);
  return withoutOwned(discoveries, suspects).map((first) =>
    viewsOf(first).map((path, view) => {
      const golden = displayPath(path);
      const file = orUndefined(() => readText(path, undefined, { isRaw: stage.isRaw }));
      if (!file) return [];
      const text = withFinalNewline(normalizeLineEndings(file.text));
      const entries = leftovers.entriesIn(text, runs[0]?.execution.outputs(view).closing);
      // Ignore the entries that a current golden already has. For example, after `a.dat` is renamed
      // to `b.dat`, an update writes `b.txt`. The old golden, `a.txt`, still holds the same entries
      // until `--prune` deletes it.
      const unused = entries.filter(({ input, output }) => !recorded.has(`${input}\0${output}`));
      return unused.map((entry) => ({
        ...entry,
        golden,
        isLeftover: true,
        text: entry.input ?? entry.output,
        place: placeIn(golden, 0),
      }));
    }),
  );
}

/**
 * Returns a key, made of input and expected text, for each case that has an entry in the golden.
 */
function recordedEntries({ judgement }: Result): string[] {
  if (!judgement) return [];
  return [...(comparisonOf(judgement)?.pairs() ?? [])]
    .filter(({ removed, expected }) => !removed && expected !== undefined)
    .map(({ index, expected }) => `${judgement.run.cases.at(index)}\0${expected}`);
}
