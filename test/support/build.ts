import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildIfStale } from "../../scripts/build.js";

export async function setup() {
  if (!(await buildIfStale())) throw new Error("the build failed");
  // It stands in for the pool's folder, for the commands that run in a test's own process.
  process.env.SCRATCH = mkdtempSync(join(tmpdir(), "regtest-scratch-"));
  return () => rmSync(process.env.SCRATCH, { recursive: true, force: true });
}
