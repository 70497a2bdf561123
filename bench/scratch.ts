// What all the workloads share: a folder to work in, and the two commands that most compare.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { type Contender, node, ROOT, run } from "./measure.js";
import { Statements } from "./statements.js";

export const scratch = mkdtempSync(join(tmpdir(), "regtest-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const BARE_NODE: Contender = { label: "node -e 0", command: node("-e", "0") };

export function regtest(label: string, ...args: string[]): Contender {
  return { label, command: node(join(ROOT, "dist/regtest.js"), ...args) };
}

export function folder(name: string): string {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

/** A folder with a config, and a file for each text. */
export function project(
  name: string,
  config: string,
  texts: readonly string[] = [],
  extension = "",
): string {
  const path = folder(name);
  writeFileSync(join(path, "regtest.config.mjs"), config);
  for (const [n, text] of texts.entries()) writeFileSync(join(path, `case${n}${extension}`), text);
  return path;
}

/** A project whose files each go through `/bin/cat`, with their goldens. */
export function catProject(name: string, count: number): string {
  const statements = new Statements(2013);
  const config =
    'export default { stages: { cat: { files: "*.bas", command: "/bin/cat {file}" } } };';
  const texts = Array.from({ length: count }, () => statements.lines(5));
  const path = project(name, config, texts, ".bas");
  run(regtest("regtest -u", "-u", path));
  return path;
}

/** Compiles a file of the benchmark for plain Node, and returns its path. */
export function bundle(name: string): string {
  const outfile = join(scratch, `${name}.mjs`);
  buildSync({
    entryPoints: [join(ROOT, "bench", `${name}.ts`)],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  return outfile;
}
