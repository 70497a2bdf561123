// Finds the `tsconfig.json` that applies to a file, and works out how `tsc` would treat the file.

import { dirname, join, relative, resolve } from "node:path";
import {
  createFilesMatcher,
  createPathsMatcher,
  findTsconfig,
  type TsConfigResult as Project,
  parseTsconfig,
  type TsConfigJson,
} from "get-tsconfig";
import { reasonOf } from "../../files/errors.js";
import { displayPath, isFile, isWithin } from "../../files/paths.js";
import { isTrackingSources } from "../../files/sources.js";
import { memoized } from "../../plain/memoized.js";
import { modulePath } from "./module-path.js";
import { declaredTypeOf, isInstalled } from "./packages.js";
import { addWithBases } from "./tsconfig-bases.js";

export const TYPESCRIPT = /\.([cm]?ts|tsx)$/;

/** The cache in which get-tsconfig stores its reads of the file system. */
const reads = new Map<string, string>();

export function compilerOptionsFor(file: string): TsConfigJson.CompilerOptions {
  return projectOf(file)?.config.compilerOptions ?? {};
}

/** Returns the paths to which the tsconfig's `paths` and `baseUrl` map an import. */
export function aliasesOf(specifier: string, importer: string): string[] {
  const project = isInstalled(importer) ? undefined : projectOf(importer);
  return (project && createPathsMatcher(project)?.(specifier)) ?? [];
}

/**
 * The `rootDirs` option merges several folders into one virtual folder. Given a path in one of
 * them, returns the corresponding path in each of the others.
 */
export function inOtherRootDirs(place: string, importer: string): string[] {
  const project = isInstalled(importer) ? undefined : projectOf(importer);
  if (!project) return [];
  const { rootDirs = [] } = project.config.compilerOptions ?? {};
  const roots = rootDirs.map((root) => modulePath(resolve(dirname(project.path), root)));
  const [own] = roots.filter((root) => isWithin(root, place)).sort((a, b) => b.length - a.length);
  if (own === undefined) return [];
  return roots.filter((root) => root !== own).map((root) => join(root, relative(own, place)));
}

/**
 * Maps a build output in an `outDir` back to the possible paths of its source, such as `dist/a.js`
 * to `src/a.js`. The extension is not changed.
 */
export function originsOf(built: string, importer: string): string[] {
  return projectsAt(dirname(built), importer).flatMap(
    ({ path, config: { compilerOptions, include = [] } }) => {
      const { outDir, rootDir } = compilerOptions ?? {};
      const inProject = (folder: string): string => resolve(dirname(path), folder);
      if (outDir === undefined || !isWithin(inProject(outDir), built)) return [];
      const roots = rootDir ? [rootDir] : [".", ...include.map((glob) => glob.replace(/\*.*/, ""))];
      return roots.map((root) => join(inProject(root), relative(inProject(outDir), built)));
    },
  );
}

export function emitsCommonJs(file: string): boolean {
  const module = compilerOptionsFor(file).module?.toLowerCase() ?? "";
  const type = declaredTypeOf(file);
  return file.endsWith(".cts") || (/^(commonjs|node)/.test(module) && type !== "module");
}

const matcherOf = memoized((path) => createFilesMatcher(projectIn(path)));

/**
 * Returns the tsconfig that applies to a file, chosen as an editor would choose it. The candidates
 * are the nearest tsconfig, and then those in its `references`. The first one that includes the
 * file is used, or the nearest one if none does.
 */
const projectOf = memoized((file): Project | undefined => {
  const near = projectsAt(dirname(file), file);
  return near.find((project) => matcherOf(project.path)(file)) ?? near[0];
});

/**
 * Returns the nearest tsconfig to a folder, and the tsconfigs that it references. `user` is the
 * source file that is being loaded. A broken tsconfig is an error only if that file is TypeScript,
 * since JavaScript does not need a tsconfig.
 */
function projectsAt(folder: string, user: string): Project[] {
  try {
    return nearestWithReferences(folder);
  } catch (error) {
    if (TYPESCRIPT.test(user)) throw error;
    return [];
  }
}

function nearestWithReferences(folder: string): Project[] {
  const nearest = findTsconfig(folder, undefined, reads);
  const found = new Set(nearest === undefined ? [] : [projectIn(resolve(nearest))]);
  for (const { path, config } of found) {
    for (const reference of config.references ?? []) {
      const target = resolve(dirname(path), reference.path);
      const file = [target, join(target, "tsconfig.json")].find(isFile);
      if (file) found.add(projectIn(file));
    }
  }
  return [...found];
}

const projectIn = memoized((path): Project => {
  try {
    return { path: path.replaceAll("\\", "/"), config: parseTsconfig(path, reads) };
  } catch (error) {
    throw new Error(`${displayPath(path)}: ${reasonOf(error)}`);
  } finally {
    if (isTrackingSources()) addWithBases(path);
  }
});
