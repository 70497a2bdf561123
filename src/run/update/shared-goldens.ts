// Several stages may take one file and share its golden. An update then writes only where they agree.

import type { Failure } from "../../api/report.js";
import { realPath } from "../../files/paths.js";
import { bySuite, isUpdatable, type Result, type SuiteResults } from "../results.js";

/** The changes to take. */
export type Accept = "all" | ReadonlySet<Failure>;

export interface UpdatePlan {
  readonly result: Result;
  /** Undefined if its golden is to stay as it is. */
  readonly toWrite: readonly Failure[] | undefined;
  /** What another stage has written for it. */
  readonly alreadyWritten: readonly Failure[];
  /** For each change that is not agreed, a failure that shows how the stages differ. */
  readonly disputes: ReadonlyMap<Failure, Failure>;
}

interface Sharer {
  readonly result: Result;
  readonly suite: SuiteResults;
  readonly changes: ReadonlyMap<string, Failure>;
}

export class SharedGoldens {
  private readonly sharers = new Map<Result, readonly Sharer[]>();
  private readonly written = new Map<Result, ReadonlySet<string>>();

  constructor(results: readonly Result[]) {
    const byFile = new Map<string, SuiteResults[]>();
    for (const suite of bySuite(results))
      byFile.set(suite[0].file, [...(byFile.get(suite[0].file) ?? []), suite]);
    for (const suites of byFile.values()) {
      if (suites.length < 2) continue;
      const all = suites.flatMap((suite) =>
        suite.map((result) => ({ result, suite, changes: changesByCase(result) })),
      );
      const places = all.map(({ result }) => realPath(result.golden));
      for (const [at, { result, suite }] of all.entries())
        this.sharers.set(
          result,
          all.filter((other, n) => other.suite !== suite && places[n] === places[at]),
        );
    }
  }

  plan(result: Result, accepted: Accept): UpdatePlan {
    const accept = (change: Failure): boolean => accepted === "all" || accepted.has(change);
    const changes = [...(result.draft?.changes.keys() ?? [])];
    const others = this.sharers.get(result) ?? [];
    const disputes = new Map<Failure, Failure>();
    for (const change of others.length > 0 ? changes.filter(accept) : []) {
      const dispute = others.map((other) => disputeOf(result, change, other)).find(Boolean);
      if (dispute) disputes.set(change, dispute);
    }

    const written = others
      .map((other) => this.written.get(other.result))
      .find((cases) => cases?.size);
    if (written) {
      const alreadyWritten = changes.filter((change) => written.has(caseOf(change)));
      return { result, toWrite: undefined, alreadyWritten, disputes };
    }
    const agreed = changes.filter((change) => accept(change) && !disputes.has(change));
    // A golden with no case in it is written as it is.
    const isEmptyNew =
      accepted === "all" &&
      result.status === "missing" &&
      result.draft !== undefined &&
      changes.length === 0;
    return {
      result,
      toWrite: agreed.length > 0 || isEmptyNew ? agreed : undefined,
      alreadyWritten: [],
      disputes,
    };
  }

  recordWritten(result: Result, changes: readonly Failure[]): void {
    if (this.sharers.has(result)) this.written.set(result, new Set(changes.map(caseOf)));
  }
}

function caseOf({ line, name }: Failure): string {
  return `${line} ${name}`;
}

function changesByCase({ draft }: Result): Map<string, Failure> {
  return new Map([...(draft?.changes.keys() ?? [])].map((change) => [caseOf(change), change]));
}

/** A stage for which the case is marked has no say. */
function disputeOf(
  own: Result,
  change: Failure,
  { result, suite, changes }: Sharer,
): Failure | undefined {
  if (suite[0].marked?.some(({ line }) => line === change.line)) return undefined;
  if (!isUpdatable(suite))
    return {
      ...change,
      message: `not written, because the stage ${result.stage} shares this golden and has failed`,
    };
  const theirs = changes.get(caseOf(change));
  const isAgreed =
    theirs &&
    (theirs.actual === change.actual ||
      result.draft?.changes.get(theirs)?.actual === own.draft?.changes.get(change)?.actual);
  if (isAgreed) return undefined;
  const message = `not written, because the stages differ: - is what ${result.stage} prints, and + what ${own.stage} prints`;
  return { ...change, kind: "changed", expected: theirs?.actual ?? change.expected, message };
}
