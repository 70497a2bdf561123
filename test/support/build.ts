import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildIfStale } from "../../scripts/build.js";

export async function setup() {
  if (!(await buildIfStale())) throw new Error("the build failed");
  // With this, Node reads all its certificates as it starts, which more than doubles that time.
  delete process.env.NODE_EXTRA_CA_CERTS;
  // It stands in for the pool's folder, for the commands that run in a test's own process.
  process.env.SCRATCH = mkdtempSync(join(tmpdir(), "regtest-scratch-"));
  return () => rmSync(process.env.SCRATCH, { recursive: true, force: true });
}
