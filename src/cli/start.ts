// The first code that runs. The build keeps it apart from the rest of the command, so that a worker
// is starting, and Node's compile cache is on, before Node has to parse that much larger bundle.

import Module from "node:module";
import { startWorkerEarly } from "../pool/head-start.js";
import type { Command } from "./flags.js";

export async function start(command: Command): Promise<never> {
  const args = process.argv.slice(2);
  const early = command === "regtest" ? await startWorkerEarly(args) : undefined;
  // Node has had a compile cache since 22.8.
  (Module as { enableCompileCache?(): unknown }).enableCompileCache?.();
  const { main } = await import("./main.js");
  return main(command, args, early);
}
