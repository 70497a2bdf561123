// Workloads that measure how long a user waits: for a suite with one slow test, for the first news
// of a failure, and for a single test.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Contender, compare, ENVIRONMENT, run } from "./measure.js";
import { litOn } from "./peers.js";
import { BARE_NODE, catProject, project, regtest } from "./scratch.js";

export async function order(): Promise<void> {
  const config = `export default { stages: { sleep: { files: "*.src", command: (text) => ["sleep", text] } } };`;
  const seconds = [...Array<string>(40).fill("0.2"), "4"];
  const path = project("order", config, seconds, ".src");
  const contender = regtest("regtest, second run", path, "-j", "2");
  run(regtest("regtest -u", "-u", path));
  const lit = litOn(
    "lit-order",
    seconds.map((time) => `sleep ${time}`),
  );
  for (const each of lit) run(each);
  compare("40 tests of 0.2 s, and one of 4 s whose name sorts last", 3, [
    { label: "the ideal, on two cores", command: ["sleep", "6"] },
    contender,
    ...lit,
  ]);

  writeFileSync(join(path, "case39.src.sleep.txt"), "stale\n");
  run({ ...contender, status: 1 });
  const share = await shareUntilNamed(contender, "case39.src");
  console.log(
    `A test that failed last time is named after ${(share * 100).toFixed(0)}% of the run.`,
  );
}

async function shareUntilNamed({ command }: Contender, name: string): Promise<number> {
  const [program = "", ...args] = command;
  const started = performance.now();
  const child = spawn(program, args, { env: ENVIRONMENT, stdio: ["ignore", "ignore", "pipe"] });
  let named: number | undefined;
  child.stderr.on("data", (chunk) => {
    if (String(chunk).includes(name)) named ??= performance.now();
  });
  await once(child, "close");
  return ((named ?? performance.now()) - started) / (performance.now() - started);
}

export function named(): void {
  const path = catProject("named", 1000);
  const lit = litOn("lit-named", Array(1000).fill("/bin/cat %s"), "case500.test");
  compare("One named test among 1,000, through /bin/cat", 21, [
    BARE_NODE,
    regtest("regtest", join(path, "case500.bas")),
    ...lit,
  ]);
}
