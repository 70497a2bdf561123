// Separates the files that a stage's globs match into inputs and goldens. For example, `tests/*`
// matches both `a.js` and its golden `a.js.parse.txt`, but only `a.js` is a case.
//
// A file that could be either is kept as an input. find.ts then reports the clash as an error,
// because an update would otherwise overwrite that file.

import { basename, dirname, extname, join, resolve } from "node:path";
import { Globs } from "../../files/globs.js";
import { composed } from "../../files/names.js";
import { portablePath } from "../../files/paths.js";
import { fillIn, patternOf, valuesFor } from "../../files/template.js";
import { escapeRegExp } from "../../plain/regexp.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Search } from "../search.js";

/**
 * The values of `{platform}`. They are used to recognise goldens for other operating systems, which
 * must not be mistaken for inputs or for orphans (goldens with no case).
 */
const PLATFORMS = [
  "aix",
  "android",
  "darwin",
  "freebsd",
  "linux",
  "netbsd",
  "openbsd",
  "sunos",
  "win32",
];

export interface Candidate {
  readonly path: string;
  readonly stage: StageInfo;
  /** For each of the case's goldens, its possible paths on this system, in order of preference. */
  readonly choices: readonly (readonly string[])[];
  /** Every path at which this file could have a golden, on any operating system. */
  readonly places: readonly string[];
}

export function candidatesOf(stage: StageInfo, paths: readonly string[]): Candidate[] {
  const { root, name, goldens } = stage;
  const portable = goldens
    .flatMap(({ templates }) => templates)
    .filter((template) => template.includes("{platform}"));
  return paths.map((path) => {
    const values = valuesFor(portablePath(root, path), name);
    const choices = goldens.map(({ templates }) =>
      templates.map((template) => resolve(root, fillIn(template, values))),
    );
    const elsewhere = portable.flatMap((template) =>
      PLATFORMS.map((platform) => resolve(root, fillIn(template, { ...values, platform }))),
    );
    return { path, stage, choices, places: elsewhere.concat(...choices) };
  });
}

/**
 * Picks out the candidates that are inputs. Also returns `lost`: files that are named like goldens,
 * but whose test file no longer exists.
 */
export function sortOut(
  search: Search,
  candidates: readonly Candidate[],
): { inputs: Candidate[]; lost: string[] } {
  const { folders, goldenPlaces } = search;
  const entryOf = (path: string): string =>
    join(folders.realPath(dirname(path)), composed(basename(path)));
  const named = new Set<string>();
  for (const candidate of candidates) {
    if (isOwnGolden(search, candidate)) continue;
    for (const path of candidate.places) {
      named.add(entryOf(path));
      goldenPlaces.add(folders.placeOf(path));
    }
  }
  const isGolden = (candidate: Candidate): boolean =>
    goldenPlaces.has(folders.placeOf(candidate.path)) &&
    named.has(entryOf(candidate.path)) &&
    !isSurelyInput(search, candidate);
  const left = candidates.filter((candidate) => !isGolden(candidate));

  const looksLikeGolden = goldenTest(left);
  const isLost = (candidate: Candidate): boolean =>
    looksLikeGolden(candidate.path) && !isSurelyInput(search, candidate);
  const inputs = new Set(left.filter((candidate) => !isLost(candidate)));
  // If a stage has no inputs left because each file's golden would be the file itself, the stage's
  // `golden` setting is wrong. Keep those files as inputs, so that the mistake is reported.
  const served = new Set(Array.from(inputs, ({ stage }) => stage));
  for (const candidate of left)
    if (!served.has(candidate.stage) && isOwnGolden(search, candidate)) inputs.add(candidate);
  return {
    inputs: left.filter((each) => inputs.has(each)),
    lost: left.flatMap((each) => (inputs.has(each) ? [] : each.path)),
  };
}

function isOwnGolden({ folders }: Search, { path, places }: Candidate): boolean {
  return places.some((place) => folders.placeOf(place) === folders.placeOf(path));
}

/**
 * For a file that is named like a golden, returns true if it is really an input. Normally the proof
 * is that the file has a golden of its own on disk.
 *
 * That proof fails if the file would be its own golden. For example, if the golden of `a.c` is
 * `a.s`, then the golden of `b.s` is `b.s`. Such a file is an input if one of the stage's globs
 * lists its extension, as `*.{c,s}` does. A name with two extensions, such as `b.c.s`, is still
 * taken to be a golden.
 */
function isSurelyInput(search: Search, candidate: Candidate): boolean {
  const { path, stage, choices } = candidate;
  if (!isOwnGolden(search, candidate))
    return choices.flat().some((golden) => search.folders.listed(golden) !== undefined);
  const ending = new RegExp(`[.,{]${escapeRegExp(extname(path).slice(1))}($|[,}])`);
  return (
    stage.files.some((glob) => !glob.startsWith("!") && ending.test(glob)) &&
    !/\.\w+\.\w+$/.test(path)
  );
}

/**
 * Returns a predicate that is true if a path could be the golden of a file that one of the stages
 * would run, whether or not that file exists.
 */
function goldenTest(candidates: readonly Candidate[]): (path: string) => boolean {
  const extensions = new Set(candidates.map(({ path }) => extname(path)));
  const tests = [...new Set(candidates.map(({ stage }) => stage))].flatMap(
    ({ root, name, goldens, files, isFallback }) => {
      const globs = new Globs(root, files);
      const takes = (file: string): boolean =>
        isFallback
          ? extname(file) !== "" && extensions.has(extname(file))
          : globs.couldMatch(resolve(root, file));
      // A file in a golden folder stays a test, so that the folder is refused and not emptied.
      return goldens
        .flatMap(({ templates, isFolder }) => (isFolder ? [] : templates))
        .map((template) => {
          const pattern = patternOf(composed(template), name);
          return (path: string): boolean => {
            const match = pattern.exec(composed(portablePath(root, path)));
            return match !== null && (match.groups?.file === undefined || takes(match.groups.file));
          };
        });
    },
  );
  return (path) => tests.some((test) => test(path));
}
