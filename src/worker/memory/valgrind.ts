import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Invocation, runCommand } from "../commands/command.js";

export interface Findings {
  readonly lostBytes: number;
  /** Invalid reads, writes and frees, and uses of what was never set. */
  readonly errors: number;
}

export function hasValgrind(): boolean {
  return spawnSync("valgrind", ["--version"], { windowsHide: true }).status === 0;
}

/** Undefined if valgrind gave no verdict. Children are traced, since a command may be a wrapper. */
export async function runUnderValgrind(invocation: Invocation): Promise<Findings | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "regtest-"));
  try {
    const flags = [
      "--leak-check=full",
      "--errors-for-leak-kinds=none",
      "--trace-children=yes",
      `--log-file=${join(folder, "%p")}`,
    ];
    await runCommand({ ...invocation, words: ["valgrind", ...flags, ...invocation.words] }).catch(
      () => {},
    );
    const log = readdirSync(folder)
      .map((name) => readFileSync(join(folder, name), "utf8"))
      .join("");
    if (!log.includes("ERROR SUMMARY")) return undefined;
    return {
      lostBytes: sumOf(/(?:definitely|indirectly) lost: ([\d,]+) bytes/g, log),
      errors: sumOf(/ERROR SUMMARY: ([\d,]+) errors/g, log),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function sumOf(pattern: RegExp, log: string): number {
  return [...log.matchAll(pattern)].reduce(
    (sum, [, digits = ""]) => sum + Number(digits.replaceAll(",", "")),
    0,
  );
}
