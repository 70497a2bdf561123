// The top of the pretty report: one row for each golden, or in `memtest` for each file.

import type { Colors } from "picocolors/types.js";
import { byFile, hasFailed, isChange, type Result, type Run } from "../run/results.js";
import { inline } from "./visible.js";
import { countKinds, numeral, plural } from "./wording.js";

/** With more rows than this, those that passed are left out, and then the later ones. */
const MAX_ROWS = 100;
const MAX_PATH_WIDTH = 56;

interface Row {
  readonly label: string;
  readonly color: "green" | "yellow" | "red";
  readonly path: string;
  readonly detail: string;
}

export function goldenRows(run: Run, colors: Colors): Iterable<string> {
  return drawRows([...run.results.map(goldenRow), ...orphanRows(run)], colors);
}

export function memoryRows(run: Run, colors: Colors): Iterable<string> {
  return drawRows([...byFile(run.results).map(memoryRow), ...orphanRows(run)], colors);
}

function goldenRow({ status, golden: path, cases, failures, error, written = [] }: Result): Row {
  const size = plural(cases, "case");
  switch (status) {
    case "pass":
      return { label: "pass", color: "green", path, detail: size };
    case "updated":
      return {
        label: "updated",
        color: "yellow",
        path,
        detail: `${size}: ${countKinds(written) || "new"}`,
      };
    case "missing":
      return { label: "MISSING", color: "red", path, detail: `${size}, and no golden yet` };
    case "error":
      return { label: "ERROR", color: "red", path, detail: error ?? "" };
    case "fail": {
      const accepted = written.length > 0 ? `; ${numeral(written.length)} accepted` : "";
      const locked = failures.every(isChange) ? "" : "; not updatable";
      return {
        label: "FAIL",
        color: "red",
        path,
        detail: `${size}: ${countKinds(failures)}${accepted}${locked}`,
      };
    }
  }
}

function memoryRow(results: readonly [Result, ...Result[]]): Row {
  const [{ file: path, memory }] = results;
  const error = results.find((result) => result.error)?.error;
  if (error) return { label: "ERROR", color: "red", path, detail: error };

  const isWrong = (result: Result): boolean =>
    hasFailed(result) &&
    (result.status === "missing" || result.failures.some(({ kind }) => kind !== "leak"));
  const leaks = results.some(({ failures }) => failures.some(({ kind }) => kind === "leak"));
  const verdicts = [results.some(isWrong) && "WRONG RESULTS", leaks && "LEAK"].filter(Boolean);
  const label = verdicts.join(" + ") || "OK";
  const detail = memory?.checked
    ? `${plural(memory.bytesPerPass, "byte")} kept a pass`
    : `memory went unchecked: ${memory?.reason}`;
  return {
    label,
    color: verdicts.length > 0 ? "red" : memory?.checked ? "green" : "yellow",
    path,
    detail,
  };
}

function orphanRows({ orphans, pruned }: Run): Row[] {
  return [
    ...orphans.map(
      (path): Row => ({ label: "ORPHAN", color: "red", path, detail: "it has no .dat file" }),
    ),
    ...pruned.map(
      (path): Row => ({ label: "pruned", color: "yellow", path, detail: "it had no .dat file" }),
    ),
  ];
}

function* drawRows(rows: readonly Row[], colors: Colors): Iterable<string> {
  const notable = rows.length > MAX_ROWS ? rows.filter(({ color }) => color !== "green") : rows;
  // An error is told nowhere but in its row, so errors are the last to be left out.
  const rank = ({ label, color }: Row): number => (label === "ERROR" ? 0 : color === "red" ? 1 : 2);
  const kept = new Set(notable.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_ROWS));
  const shown = notable.filter((row) => kept.has(row));
  const labelWidth = Math.max(...shown.map(({ label }) => label.length));
  const pathWidth = Math.min(MAX_PATH_WIDTH, Math.max(...shown.map(({ path }) => path.length)));

  for (const { label, color, path, detail } of shown) {
    const paint = label === "ERROR" ? String : colors.dim;
    yield `${colors[color](label.padEnd(labelWidth))}  ${inline(path).padEnd(pathWidth)}  ${paint(inline(detail))}`;
  }
  if (notable.length > shown.length)
    yield colors.dim(`… and ${numeral(notable.length - shown.length)} more, not listed`);
  if (rows.length > notable.length)
    yield colors.dim(`… ${numeral(rows.length - notable.length)} that passed are not listed`);
}
