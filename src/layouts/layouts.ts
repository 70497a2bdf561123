// The table of layouts, and the search for suites across all of them.

import type { LayoutName, StageInfo } from "../protocol/stage-info.js";
import { datLayout } from "./dat/layout.js";
import { filesLayout } from "./files/layout.js";
import { withFolderClashes } from "./folder-clashes.js";
import { inlineLayout } from "./inline/layout.js";
import type { FoundSuites, Layout } from "./layout.js";
import type { Search } from "./search.js";

export const LAYOUTS: Readonly<Record<LayoutName, Layout>> = {
  dat: datLayout,
  files: filesLayout,
  inline: inlineLayout,
};

/**
 * Finds the suites of every layout. The order matters: a file that an earlier layout uses as a
 * golden is never a test file for a later one. The stage that `--exec` creates comes last, and gets
 * the files named on the command line that no other stage has taken.
 */
export function findSuites(search: Search, stages: readonly StageInfo[]): readonly FoundSuites[] {
  const stagesOf = (name: LayoutName): StageInfo[] =>
    stages.filter(({ layout }) => layout === name);
  const take = ({ find }: Layout, own: readonly StageInfo[]): FoundSuites => {
    const found = find(search, own);
    for (const { path } of found.suites) search.taken.add(path);
    return found;
  };

  const transcripts = take(datLayout, stagesOf("dat"));
  const others = [
    [filesLayout, stagesOf("files").filter(({ isFallback }) => !isFallback)],
    [inlineLayout, stagesOf("inline")],
    [filesLayout, stagesOf("files").filter(({ isFallback }) => isFallback)],
  ] as const;
  const used = others.filter(([, own]) => own.length > 0);
  if (used.length > 0)
    for (const { path } of transcripts.suites.flatMap(({ goldens }) => goldens))
      search.goldenPlaces.add(search.folders.placeOf(path));
  return withFolderClashes(search, stages, [
    transcripts,
    ...used.map(([layout, own]) => take(layout, own)),
  ]);
}
