// The manual's examples, as they stand in its pages.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.js";

export const page = (name) => fs.readFileSync(join(ROOT, name), "utf8");

export const blocksIn = (text) =>
  Array.from(text.matchAll(/^```(\w*)\n(.*?)^```$/gms), ([, language, code]) => ({
    language,
    code,
  }));

/** Runs a line in a project's folder, where `npx regtest` is the built command. */
export function shell({ path, home }, line, env = {}) {
  const npx = `npx() { shift; "${process.execPath}" "${join(ROOT, "dist/regtest.js")}" "$@"; }\n`;
  return spawnSync("sh", ["-ec", npx + line], {
    cwd: path("."),
    encoding: "utf8",
    env: { PATH: process.env.PATH, XDG_CACHE_HOME: home, ...env },
  });
}

/** The first block of code in the recipe with this title. */
export const codeOf = (title) =>
  blocksIn(page("docs/recipes.md").split(`\n## ${title}\n`)[1])[0].code;
