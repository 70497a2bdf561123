import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

export interface Contender {
  readonly label: string;
  readonly command: readonly string[];
  readonly folder?: string;
  /** The exit status that it must have. The default is 0. */
  readonly status?: number;
  /** What it reads on stdin. */
  readonly input?: string;
  /** It is too slow to run in every round. */
  readonly once?: boolean;
  /** Runs before each run, and is not timed. */
  readonly setup?: Contender;
}

/** It adds a fixed cost to every Node process, which would flatter the ratios. */
const { NODE_EXTRA_CA_CERTS, ...inherited } = process.env;
export const ENVIRONMENT = inherited;

/** Another build's dist/regtest.js, to time beside this one in every comparison. */
const OTHER_BUILD = process.env.BESIDE;

const REPORT_PEAK_MEMORY = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

export function node(...args: string[]): string[] {
  return [process.execPath, ...args];
}

/** Runs a command to its end. A wrong exit status stops the benchmark: its time would mean nothing. */
export function run({
  label,
  command: [program = "", ...args],
  folder = ROOT,
  status = 0,
  input,
  setup,
}: Contender): { milliseconds: number; stderr: string } {
  if (setup) run(setup);
  const started = performance.now();
  const result = spawnSync(program, args, {
    cwd: folder,
    env: ENVIRONMENT,
    input,
    stdio: ["pipe", "ignore", "pipe"],
    encoding: "utf8",
  });
  if (result.status !== status)
    throw new Error(`${label} exited with ${result.status}\n${result.error ?? result.stderr}`);
  return { milliseconds: performance.now() - started, stderr: result.stderr };
}

/** For a Node command. Threads count, since they share its process. */
export function peakMegabytes(contender: Contender): number {
  const command = node("--import", REPORT_PEAK_MEMORY, ...contender.command.slice(1));
  const peaks = [...run({ ...contender, command }).stderr.matchAll(/peak (\d+)/g)];
  return Math.round((Math.max(...peaks.map(([, kibibytes]) => Number(kibibytes))) * 1024) / 1e6);
}

/**
 * Prints each contender's median ratio to the first. They take turns, and a ratio is of two times
 * from one round, so that a slow spell of the machine touches both.
 */
export function compare(title: string, rounds: number, contenders: readonly Contender[]): void {
  console.log(`\n${title}`);
  const rows = contenders
    .flatMap(withOtherBuild)
    .map((contender) => ({ contender, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { contender, times } of rows)
      if (!contender.once) times.push(run(contender).milliseconds);
  }
  const baseline = rows[0]?.times ?? [];
  for (const { contender, times } of rows) {
    if (contender.once) times.push(run(contender).milliseconds);
    const ratios = times.map(
      (time, round) => time / ((contender.once ? undefined : baseline[round]) ?? median(baseline)),
    );
    const figures = `${median(ratios).toFixed(2).padStart(9)}x ${median(times).toFixed(0).padStart(7)} ms`;
    console.log(`${figures}  ${contender.label}${contender.once ? " (one run)" : ""}`);
  }
}

function withOtherBuild(contender: Contender): Contender[] {
  const { label, command } = contender;
  if (!OTHER_BUILD || command[1] !== join(ROOT, "dist/regtest.js")) return [contender];
  return [
    contender,
    { ...contender, label: `  the other build: ${label}`, command: command.with(1, OTHER_BUILD) },
  ];
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}
