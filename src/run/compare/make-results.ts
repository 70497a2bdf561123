// From the judgement on each of a suite's goldens to its results.

import type { MarkedCase, Memory } from "../../api/report.js";
import { displayPath } from "../../files/paths.js";
import type { Writing } from "../../layouts/layout.js";
import type { PickedSuite } from "../find/discover.js";
import { isChange, type Result } from "../results.js";
import { failureAt } from "./failures.js";
import type { Executed, Judgement } from "./judgement.js";
import { isSettled, PASSED } from "./verdicts.js";

/** The first has what is true of the suite as a whole: its marks, and its memory. */
export function resultsOf(
  run: Executed,
  judgements: readonly Judgement[],
  { writing, listsCases }: { readonly writing?: Writing; readonly listsCases?: boolean },
  memory?: Memory,
): Result[] {
  const { suite, cases, selection, areEqual } = run;
  const { marked, fixed } = settleMarks(run, judgements);
  const count = selection?.indexes.size ?? cases.length;
  const needsGolden = count === 0 || marked.length + fixed < count;
  const listsNewCases = writing === "chosen" || selection !== undefined;

  return judgements.map((judgement, view): Result => {
    const { golden, comparison, verdicts, changes, error } = judgement;
    const status = statusOf(judgement, needsGolden);
    // All of a missing golden is new, and its status says as much.
    const isTold = status === "missing" && !listsNewCases;
    return {
      ...identityOf(suite, golden.path),
      status,
      cases: count,
      failures: isTold ? judgement.failures.filter((each) => !isChange(each)) : judgement.failures,
      verdicts,
      ...(error !== undefined && { error }),
      ...(view === 0 && marked.length > 0 && { marked }),
      ...(view === 0 && memory && { memory }),
      listed: listsCases ? cases : undefined,
      isFileACase: suite.stage.isFileACase,
      partial: selection !== undefined && !suite.stage.isFileACase,
      sharing: suite.shared && comparison ? { comparison, areEqual } : undefined,
      draft:
        run.keepsDraft && comparison && status !== "pass"
          ? { changes, comparison, stage: suite.stage }
          : undefined,
    };
  });
}

export function errorResult(suite: PickedSuite, error: string): Result {
  const identity = identityOf(suite, suite.goldens[0]?.path ?? suite.path);
  return { ...identity, status: "error", cases: 0, failures: [], verdicts: [], error };
}

/** A `todo` case that has passed in every view is itself a failure. */
function settleMarks(
  { cases, marks, selection }: Executed,
  judgements: readonly Judgement[],
): { marked: MarkedCase[]; fixed: number } {
  const marked: MarkedCase[] = [];
  let fixed = 0;
  for (const [index, mark] of [...marks].sort(([a], [b]) => a - b)) {
    if (selection?.indexes.has(index) === false) continue;
    if (judgements.every(({ verdicts }) => verdicts[index] === PASSED)) {
      const message = "it passes now, so take off its todo mark";
      judgements[0]?.fail(index, { ...failureAt(cases, index, "fixed", "", ""), message });
      fixed++;
    } else {
      const { file, line, name } = cases.placeOf(index);
      marked.push({ mark: mark.kind, file, line, name, reason: mark.reason });
      for (const { verdicts } of judgements) verdicts[index] = { is: "excused", mark };
    }
  }
  return { marked, fixed };
}

function statusOf(
  { error, comparison, failures, verdicts }: Judgement,
  needsGolden: boolean,
): Result["status"] {
  if (error !== undefined) return "error";
  const isNew = failures.every((each) => isChange(each) || ["fixed", "leak"].includes(each.kind));
  if (comparison?.isMissing && isNew && (needsGolden || failures.some(isChange))) return "missing";
  if (failures.length > 0) return "fail";
  if (!verdicts.every(isSettled)) throw new Error("a case has no verdict, and nothing has failed");
  return "pass";
}

function identityOf(
  { path, stage, goldens, shared }: PickedSuite,
  golden: string,
): Pick<Result, "file" | "golden" | "stage" | "place" | "hiddenBy"> {
  const hiding = shared && goldens.find((each) => each.path === golden)?.hiddenBy;
  return {
    file: displayPath(path),
    golden: displayPath(golden),
    stage: stage.name,
    place: shared?.get(golden),
    hiddenBy: hiding?.flatMap((each) => shared?.get(each) ?? []),
  };
}
