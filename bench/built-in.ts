// Workloads for the built-in core.

import { existsSync, linkSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, node, peakMegabytes, ROOT, run } from "./measure.js";
import { peers } from "./peers.js";
import { BARE_NODE, bundle, folder, regtest, scratch } from "./scratch.js";
import { Statements } from "./statements.js";

/** A folder of translator files, with both goldens of each. */
function suites(name: string, files: number, cases: number): string {
  const path = folder(name);
  const statements = new Statements(2013);
  for (let n = 1; n <= files; n++)
    writeFileSync(join(path, `translator${n}.dat`), statements.lines(cases));
  run(regtest("regtest -u", "-u", path));
  return path;
}

/** The first suite file of a folder, with only its `.txt`, which `edit` may change. */
function txtOnly(name: string, from: string, edit = (golden: string): string => golden): string {
  const path = folder(name);
  linkSync(join(from, "translator1.dat"), join(path, "translator1.dat"));
  writeFileSync(
    join(path, "translator1.txt"),
    edit(readFileSync(join(from, "translator1.txt"), "utf8")),
  );
  return path;
}

export function small(): void {
  const published = join(ROOT, "../shared/conformance/published");
  const [title, path] = existsSync(published)
    ? ["IBCP's published suite", published]
    : ["The project's own suites", ROOT];
  const npm = node(process.env.npm_execpath ?? "", "run", "regtest", "--", path);
  compare(title, 21, [
    BARE_NODE,
    regtest("regtest", path),
    { label: "npm run regtest, with nothing to build", command: npm },
  ]);
}

export function many(): void {
  const path = suites("many", 1000, 20);
  const others = peers({ suites: path, scratch, core: bundle("bare-core") });
  compare("1,000 translator files of 20 cases", 11, [
    BARE_NODE,
    regtest("regtest, checking .txt and .out", path),
    ...others,
  ]);
}

export function large(): void {
  const both = suites("both", 1, 1_000_000);
  const tenthOfBoth = suites("tenth of both", 1, 100_000);
  const [path, tenth] = [txtOnly("million", both), txtOnly("tenth", tenthOfBoth)];
  const stale = (golden: string): string => golden.replace(/^(Output|( +\^+)--)/gm, "$1 stale");
  const failing = txtOnly("failing", tenthOfBoth, stale);
  const millionFailing = {
    ...regtest("1,000,000 cases that all fail", txtOnly("all failing", both, stale)),
    status: 1,
  };
  const [dat, txt] = [join(path, "translator1.dat"), join(path, "translator1.txt")];
  const [million, bothViews] = [
    regtest("regtest", path),
    regtest("regtest, checking .out too", both),
  ];

  compare("One translator file of 1,000,000 cases", 7, [
    {
      label: "the floor: read both files, and find the cases",
      command: node(bundle("floor"), dat, txt),
    },
    million,
    regtest("regtest -j 1", path, "-j", "1"),
    regtest("regtest -j 2", path, "-j", "2"),
    bothViews,
  ]);
  const errors = readFileSync(txt, "utf8").match(/\^-- /g)?.length ?? 0;
  console.log(
    `Its lines average ${(readFileSync(dat).length / 1e6 - 1).toFixed(0)} characters, and ${(errors / 1e4).toFixed(0)}% have an error.`,
  );
  console.log(
    `Peak memory: ${peakMegabytes(million)} MB, or ${peakMegabytes(bothViews)} MB with .out too.`,
  );

  compare("Growth, and failure", 5, [
    regtest("100,000 cases", tenth),
    { ...million, label: "1,000,000 cases" },
    { ...regtest("100,000 cases that all fail", failing), status: 1 },
    { ...millionFailing, once: true },
  ]);
  console.log(`Peak memory with a million failures: ${peakMegabytes(millionFailing)} MB.`);
}
