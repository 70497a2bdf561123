import type { Failure, GoldenResult, Summary } from "../api/verdicts.js";
import type { TextFile } from "../files/encoding.js";

export interface Result extends GoldenResult {
  /** A filter picked only some of the file's cases. */
  readonly partial?: boolean;
  readonly draft?: Draft;
  /** The changes that an update wrote. */
  readonly written?: readonly Failure[];
}

/** A golden that does not match, cut into the pieces that an update chooses between. */
export interface Draft {
  readonly path: string;
  readonly before: TextFile | undefined;
  readonly pieces: readonly DraftPiece[];
}

export interface DraftPiece {
  /** In order, these are the golden's text, with LF for every line ending. */
  readonly expected: string;
  /** What may take its place: if its failure is accepted, or at once if there is none. */
  readonly actual?: string;
  readonly failure?: Failure;
}

export interface Run {
  readonly results: readonly Result[];
  readonly orphans: readonly string[];
  readonly pruned: readonly string[];
  /** How many selected files `--bail` left unchecked. */
  readonly unchecked: number;
  readonly ignoreSpace: boolean;
}

export function isChange({ kind }: Pick<Failure, "kind">): boolean {
  return kind === "changed" || kind === "added" || kind === "removed";
}

export function hasFailed({ status }: GoldenResult): boolean {
  return status !== "pass" && status !== "updated";
}

export function isOk({ results, orphans }: Run): boolean {
  return orphans.length === 0 && !results.some(hasFailed);
}

/** The results of each file, which follow one another. */
export function byFile(results: readonly Result[]): [Result, ...Result[]][] {
  const files: [Result, ...Result[]][] = [];
  for (const result of results) {
    const last = files.at(-1);
    if (last?.[0].file === result.file) last.push(result);
    else files.push([result]);
  }
  return files;
}

export function summarize(results: readonly Result[]): Summary {
  const files = byFile(results);
  return {
    files: files.length,
    goldens: results.length,
    cases: files.reduce((sum, [first]) => sum + first.cases, 0),
    failed: results.filter(hasFailed).length,
  };
}
