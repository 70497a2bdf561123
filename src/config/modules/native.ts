// Which JavaScript Node can be left to load by itself. That is quickest, and changes nothing in it.

import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isFile } from "../../files/paths.js";
import { isPath, TYPESCRIPT } from "./resolve.js";

const SPECIFIER = /\b(?:from|import|import\s*\(|require\s*\()\s*["']([^"'\n]+)["']/g;
const COMPUTED_IMPORT = /\bimport\s*\((?!\s*["'][^"'\n]*["']\s*[,)])/;
const MODULE_SYNTAX = /(^|[;}])\s*(import\s*[\w{*"']|export\s*[\w{*])/m;

const verdicts = new Map<string, boolean>();

/** It goes by a rough look at the text. A wrong "no" only costs time, and a wrong "yes" a second try. */
export function runsNatively(path: string): boolean {
  if (TYPESCRIPT.test(path) || path.endsWith(".jsx")) return false;
  if (!/\.[cm]?js$/.test(path)) return true;
  if (!verdicts.has(path)) {
    // In a cycle, the other files decide.
    verdicts.set(path, true);
    verdicts.set(path, isPlain(path, readFileSync(path, "utf8")));
  }
  return verdicts.get(path) === true;
}

export function hasModuleSyntax(source: string): boolean {
  return MODULE_SYNTAX.test(source);
}

function isPlain(path: string, source: string): boolean {
  if (COMPUTED_IMPORT.test(source)) return false;
  if (path.endsWith(".js") && hasModuleSyntax(source) && !isInModulePackage(dirname(path)))
    return false;
  return [...source.matchAll(SPECIFIER)].every(([whole, specifier = ""]) => {
    if (!isPath(specifier) || specifier.startsWith("file:")) return !TYPESCRIPT.test(specifier);
    const target = resolve(dirname(path), specifier);
    if (whole.startsWith("require")) {
      const file = [target, `${target}.js`, `${target}.json`, join(target, "index.js")].find(
        isFile,
      );
      return file ? runsNatively(file) : !isFile(`${target.replace(/\.js$/, "")}.ts`);
    }
    const isLateJson = whole.includes("(") && target.endsWith(".json");
    return isFile(target) && !isLateJson && runsNatively(target);
  });
}

function isInModulePackage(folder: string): boolean {
  const manifest = join(folder, "package.json");
  if (isFile(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, "utf8"));
  return dirname(folder) !== folder && isInModulePackage(dirname(folder));
}
