// What all the workloads share: a folder to work in, and the two commands that most compare.

import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { type Contender, node, ROOT } from "./measure.js";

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
