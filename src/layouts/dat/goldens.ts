// Locates the goldens of a `.dat` file: `NAME.txt` and `NAME.out`, either beside the file or in the
// nearest `expected/` folder.

import { basename, dirname, join, parse } from "node:path";
import type { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import { groupBy } from "../../plain/counting.js";
import { memoized } from "../../plain/memoized.js";
import type { GoldenPath } from "../layout.js";
import type { Search } from "../search.js";

export const DAT = /\.dat$/i;
export const GOLDEN = /\.(txt|out)$/i;
export const EXPECTED = "expected";
/** The names of the outputs that a `.dat` file's two goldens hold. The first has no name. */
export const OUTPUT_NAMES = ["", "out"];

type View = "txt" | "out";
type Goldens = Readonly<Record<View, GoldenPath>>;

/** Leaves out hidden files, since an editor may keep a lock or a backup such as `.#calc.dat`. */
export function datFilesBelow(search: Search, root: string): string[] {
  const isListed = (path: string): boolean =>
    DAT.test(path) && !basename(path).startsWith(".") && !search.isExcluded(path);
  return search.below(root).files.filter(isListed);
}

/**
 * Whether the path is a `.dat` or could be the golden of one, whether or not this run selects it.
 */
export function looksLikePartOfSuite(folders: Folders, path: string): boolean {
  const { dir, name } = parse(path);
  const isPlaceForGolden =
    basename(dir) === EXPECTED || folders.find(dir, `${name}.dat`) !== undefined;
  return DAT.test(path) || (GOLDEN.test(path) && isPlaceForGolden);
}

export class GoldenLocator {
  private readonly nearestExpected = memoized((folder) => this.lookUp(folder));

  constructor(private readonly search: Search) {}

  locate(dat: string): Goldens {
    const { dir, name } = parse(dat);
    const expected = this.nearestExpected(dir) ?? dir;
    const beside = this.goldensIn(dir, name);
    if (expected === dir) return beside;
    const apart = this.goldensIn(expected, name);
    const [home, other] = beside.txt.exists ? [beside, apart] : [apart, beside];
    // Goldens can be beside the `.dat` or in `expected/`, and the `.txt` may be in one place while
    // the `.out` is in the other. Use such a `.out` only if there is no `.txt` next to it, since a
    // complete pair could belong to another `.dat`.
    const outIsElsewhere = !home.out.exists && other.out.exists && !other.txt.exists;
    return outIsElsewhere ? { txt: home.txt, out: other.out } : home;
  }

  /**
   * Returns an error for each selected `.dat` whose golden another `.dat` would also use.
   * Unselected files count too, because updating one of the two would damage the other's golden.
   */
  findClashes(selected: ReadonlyMap<string, Goldens>): Map<string, string> {
    const { folders } = this.search;
    const claims = [...this.withNeighbours(selected)].flatMap((dat) =>
      Object.values(selected.get(dat) ?? this.locate(dat)).map(({ path }) => ({ dat, path })),
    );
    const owners = groupBy(claims, ({ path }) => folders.placeOf(path));

    const clashes = new Map<string, string>();
    for (const [dat, { txt, out }] of selected) {
      for (const golden of [out, txt]) {
        const sharers = owners.get(folders.placeOf(golden.path)) ?? [];
        if (sharers.length < 2) continue;
        const names = sharers.map((each) => displayPath(each.dat)).sort();
        clashes.set(
          dat,
          `${names.join(" and ")} would share the golden ${displayPath(golden.path)}; rename one`,
        );
      }
    }
    return clashes;
  }

  private withNeighbours(selected: ReadonlyMap<string, Goldens>): Set<string> {
    const all = new Set(selected.keys());
    const homes = new Set([...selected.values()].map(({ txt }) => dirname(txt.path)));
    for (const home of homes) {
      const neighbours =
        basename(home) === EXPECTED
          ? datFilesBelow(this.search, dirname(home))
          : this.datFilesIn(home);
      for (const dat of neighbours) all.add(dat);
    }
    return all;
  }

  private datFilesIn(folder: string): string[] {
    const { entries } = this.search.folders.list(folder);
    return entries.filter(({ name }) => DAT.test(name)).map(({ name }) => join(folder, name));
  }

  private goldensIn(folder: string, name: string): Goldens {
    const golden = (view: View): GoldenPath => {
      const entry = this.search.folders.find(folder, `${name}.${view}`);
      return {
        path: join(folder, entry?.name ?? `${name}.${view}`),
        exists: entry !== undefined,
      };
    };
    return { txt: golden("txt"), out: golden("out") };
  }

  private lookUp(folder: string): string | undefined {
    if (this.search.folders.hasSubfolder(folder, EXPECTED)) return join(folder, EXPECTED);
    const isTop = this.search.isTop(folder) || dirname(folder) === folder;
    return isTop ? undefined : this.nearestExpected(dirname(folder));
  }
}
