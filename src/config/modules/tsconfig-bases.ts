// Finds the files that a tsconfig `extends`, so that `--watch` can watch them. get-tsconfig reads
// those files, but does not report their paths.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, resolve } from "node:path";
import { listOf } from "../../api/one-or-more.js";
import { isFile } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";

export function addWithBases(path: string): void {
  const { parse }: typeof import("jsonc-parser") = createRequire(import.meta.url)("jsonc-parser");
  const chain = new Set([resolve(path)]);
  for (const file of chain) {
    addSource(file);
    const bases: unknown = isFile(file) ? parse(readFileSync(file, "utf8"))?.extends : undefined;
    for (const base of listOf(bases))
      if (typeof base === "string") for (const place of placesOf(base, file)) chain.add(place);
  }
}

/**
 * Returns the paths that an `extends` value may refer to. For a relative or absolute value, paths
 * that do not exist are included too, so that `--watch` notices when the file is created.
 */
function placesOf(base: string, from: string): string[] {
  const folders =
    base.startsWith(".") || isAbsolute(base)
      ? [dirname(from)]
      : (createRequire(from).resolve.paths(base) ?? []);
  const names = base.endsWith(".json") ? [base] : [`${base}.json`, `${base}/tsconfig.json`];
  const places = folders.flatMap((folder) => names.map((name) => resolve(folder, name)));
  return folders.length === 1 ? places : places.filter(isFile);
}
