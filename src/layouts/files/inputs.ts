// Which of the files that a stage's globs match are inputs, and which are goldens. Where a file
// could be either, that is an error, since an update would write over it.

import { basename, dirname, extname, join, resolve } from "node:path";
import { Globs } from "../../files/globs.js";
import { composed } from "../../files/names.js";
import { displayPath, portablePath } from "../../files/paths.js";
import { escapeRegExp } from "../../files/regexp.js";
import { fillIn, patternOf, valuesFor } from "../../files/template.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Search } from "../search.js";

/** A golden for another system is no orphan here, and no input. */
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
  /** For each view, where its golden may be on this system. */
  readonly choices: readonly (readonly string[])[];
  /** Every path that could be one of its goldens, on any system. */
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

/** `lost` are named as goldens are, but their cases are gone. */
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
  // If none of a stage's files were left, it is the template that is wrong.
  const served = new Set(Array.from(inputs, ({ stage }) => stage));
  for (const candidate of left)
    if (!served.has(candidate.stage) && isOwnGolden(search, candidate)) inputs.add(candidate);
  return {
    inputs: left.filter((each) => inputs.has(each)),
    lost: left.flatMap((each) => (inputs.has(each) ? [] : each.path)),
  };
}

export function describeLost(path: string): string {
  return `${displayPath(path)} is named as a golden is, but has no case, so it is not checked`;
}

function isOwnGolden({ folders }: Search, { path, places }: Candidate): boolean {
  return places.some((place) => folders.placeOf(place) === folders.placeOf(path));
}

/** It has a golden of its own, or a glob asks for its very extension and it would have itself for one. */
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

/** Whether some stage's template could give a path, for a file that the stage would take. */
function goldenTest(candidates: readonly Candidate[]): (path: string) => boolean {
  const extensions = new Set(candidates.map(({ path }) => extname(path)));
  const tests = [...new Set(candidates.map(({ stage }) => stage))].flatMap(
    ({ root, name, goldens, files, isFallback }) => {
      const globs = new Globs(root, files);
      const takes = (file: string): boolean =>
        isFallback
          ? extname(file) !== "" && extensions.has(extname(file))
          : globs.couldMatch(resolve(root, file));
      return goldens
        .flatMap(({ templates }) => templates)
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
