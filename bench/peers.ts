// Other runners, set up on the same work. Of BASIC suites, they check the .txt goldens only.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Contender, node, ROOT } from "./measure.js";
import { folder as newFolder } from "./scratch.js";

export interface Arena {
  /** The folder with the suite files and their goldens. */
  readonly suites: string;
  readonly scratch: string;
  /** `bare-core.ts`, bundled. */
  readonly core: string;
}

export function peers(arena: Arena): Contender[] {
  return Object.entries({ vitest, cram }).flatMap(([name, setUp]) => {
    const folder = join(arena.scratch, name);
    mkdirSync(folder);
    const contender = setUp(arena, folder);
    if (!contender) console.log(`${name} is not installed, so it is left out.`);
    return contender ?? [];
  });
}

function stemsIn(folder: string): string[] {
  return readdirSync(folder).flatMap((name) => /^(.*)\.dat$/.exec(name)?.[1] ?? []);
}

function vitest({ suites, core }: Arena, folder: string): Contender {
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  writeFileSync(
    join(folder, "golden.test.mjs"),
    `import { expect, test } from "vitest";
     import { transcriptOf } from ${JSON.stringify(core)};
     test.each(${JSON.stringify(stemsIn(suites).map((stem) => join(suites, stem)))})("%s", async (stem) => {
       await expect(transcriptOf(stem + ".dat")).toMatchFileSnapshot(stem + ".txt");
     });`,
  );
  const label =
    "Vitest: one test file, calling the core in process, toMatchFileSnapshot for each suite file";
  return { label, folder, command: node(join(ROOT, "node_modules/vitest/vitest.mjs"), "run") };
}

function checkLine({ suites, core }: Arena, stem: string): string {
  const path = join(suites, stem);
  return `"${process.execPath}" "${core}" --print "${path}.dat" | diff - "${path}.txt"\n`;
}

/**
 * Returns LLVM's lit, set up with a test for each command, or nothing if lit is not installed. It
 * compares no output. `only` is the name of a single test to run.
 */
export function litOn(name: string, commands: readonly string[], only = ""): Contender[] {
  const debian = "/usr/lib/llvm-14/build/utils/lit/lit.py";
  const command = existsSync(debian)
    ? ["/usr/bin/python3", debian]
    : firstInstalled("lit", "llvm-lit");
  if (!command) {
    console.log("lit is not installed, so it is left out.");
    return [];
  }
  const folder = newFolder(name);
  const config =
    'import lit.formats\nconfig.name = "bench"\nconfig.suffixes = [".test"]\nconfig.test_format = lit.formats.ShTest()\n';
  writeFileSync(join(folder, "lit.cfg"), config);
  for (const [n, line] of commands.entries())
    writeFileSync(join(folder, `case${n}.test`), `RUN: ${line}\n`);
  return [{ label: "LLVM lit", folder, command: [...command, "-q", join(folder, only)] }];
}

function cram(arena: Arena, folder: string): Contender | undefined {
  const command = firstInstalled("cram3", "cram");
  if (!command) return undefined;
  for (const stem of stemsIn(arena.suites))
    writeFileSync(join(folder, `${stem}.t`), `  $ ${checkLine(arena, stem)}`);
  return {
    label: "cram: the bare core as a Node process, and diff, for one file at a time",
    folder,
    command: [...command, "-q", folder],
    once: true,
  };
}

function firstInstalled(...programs: string[]): string[] | undefined {
  const program = programs.find((name) => spawnSync(name, ["--version"]).status === 0);
  return program ? [program] : undefined;
}
