// Finds the files that look like goldens of a stage whose test files each hold one case, but that
// no test uses. Unless the stage has an `orphans` key, there are two sorts:
//
//     a.c.parse.txt   has the default name, so it is surely a golden, wherever it is
//     tests/a.json    only fits the stage's template, here "{dir}/{name}.json". It may just as well
//                     be a file of options, so `--prune` never deletes it

import { dirname, resolve } from "node:path";
import { Globs } from "../../files/globs.js";
import { composed } from "../../files/names.js";
import { isAtOrBelow, portablePath } from "../../files/paths.js";
import { patternOf } from "../../files/template.js";
import { DEFAULT_GOLDEN, type StageInfo } from "../../protocol/stage-info.js";
import type { Stray } from "../layout.js";
import type { Search } from "../search.js";

interface Template {
  readonly output: string;
  readonly pattern: RegExp;
  /** The folder at the start of the template, such as `snapshots/`. It is empty if there is none. */
  readonly home: string;
}

/**
 * `inUse` has the paths of the known test files and their goldens. `lost` lists the files that a
 * stage's globs match, but that are not run because they are named like goldens.
 */
export function findStrays(
  search: Search,
  stage: StageInfo,
  inUse: ReadonlySet<string>,
  lost: readonly string[],
): Stray[] {
  const { root, files, isFallback } = stage;
  const templates = templatesOf(stage);
  const nameOf = (path: string): string => composed(portablePath(root, path));
  const strayAt = (path: string, isSurelyGolden: boolean): Stray => {
    const { output = "" } = templates.find(({ pattern }) => pattern.test(nameOf(path))) ?? {};
    return { path, stage, output, isSurelyGolden };
  };
  if (isFallback) return lost.map((path) => strayAt(path, false));
  if (stage.orphans) return search.namedOrphans(stage).map((path) => strayAt(path, true));
  if (search.roots.length === 0) return [];

  const globs = new Globs(root, files);
  const defaultName = patternOf(composed(DEFAULT_GOLDEN), composed(stage.name));
  /** A template with a folder of its own fits all the way down. Others fit only among the tests. */
  const fits = (path: string, { pattern, home }: Template): boolean => {
    const match = pattern.exec(nameOf(path));
    if (!match) return false;
    const { file, dir = dirname(file ?? "") } = match.groups ?? {};
    return home !== "" || globs.mayMatchBelow(resolve(root, dir));
  };
  const homes = templates.flatMap(({ home }) => (home === "" ? [] : resolve(root, home)));
  const folders = new Set([...(search.isWhole ? [root] : search.roots), ...homes]);
  const everywhere = [...folders].flatMap((folder) => search.below(folder).files);
  return [...new Set([...everywhere, ...search.besideTestsOf(stage)])].flatMap((path) => {
    if (inUse.has(path)) return [];
    const hasDefaultName = defaultName.test(nameOf(path));
    const isLikeGolden = hasDefaultName || templates.some((template) => fits(path, template));
    return isLikeGolden && !isAtOrBelow(inUse, path) && search.mayBeOrphan(path)
      ? strayAt(path, hasDefaultName)
      : [];
  });
}

/** Returns the longest templates first, since `a.error.json` also fits `{name}.json`. */
function templatesOf({ name, goldens }: StageInfo): Template[] {
  return goldens
    .flatMap(({ output, templates }) => templates.map((text) => ({ output, text })))
    .sort((a, b) => b.text.length - a.text.length)
    .map(({ output, text }) => ({
      output,
      pattern: patternOf(composed(text), composed(name)),
      home: /^[^{]*\//.exec(text.replaceAll("{stage}", name).replace(/^\.\//, ""))?.[0] ?? "",
    }));
}
