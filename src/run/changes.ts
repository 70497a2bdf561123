// A run's failures by case, and its changed cases by their kinds of change.

import type { Failure } from "../api/report.js";
import { FREE, idOf, type Ladder, type Rung } from "../changes/ladder.js";
import { pickRungs } from "../changes/pick.js";
import { editsOf } from "./edits.js";
import {
  byCase,
  bySuite,
  type FailedCase,
  isChange,
  type Result,
  type Run,
  type SuiteResults,
} from "./results.js";

export interface Kind {
  readonly id: string;
  readonly title: string;
  /** That of its rung. */
  readonly key: string;
  readonly cases: readonly ChangedCase[];
  /** For an unchecked kind: what is in its free holes, each with its count of cases. */
  readonly values?: Map<string, number>;
}

/** A case that has changed, in one view or in several. */
export interface ChangedCase extends FailedCase {
  /** Those of all its views. */
  readonly kinds: readonly Kind[];
  readonly ladders: readonly Ladder[];
  /** The same case in the next view in which it has changed. */
  readonly next?: ChangedCase;
}

const NONE: readonly never[] = [];

export function* viewsOf(changed: ChangedCase): Iterable<ChangedCase> {
  for (let view: ChangedCase | undefined = changed; view; view = view.next) yield view;
}

const known = new WeakMap<readonly Result[], Changes>();

/** The cases of a missing golden are all new, so they are left out. */
export function changesOf({ results, ignoreSpace }: Pick<Run, "results" | "ignoreSpace">): Changes {
  const changes =
    known.get(results) ??
    new Changes(
      results.filter(({ status }) => status !== "missing"),
      ignoreSpace,
    );
  known.set(results, changes);
  return changes;
}

/** What `--accept` takes. */
export interface Accepted {
  readonly failures: Set<Failure>;
  /** The ids that no edit of this run has. */
  readonly unknown: readonly string[];
  /** For each failure, the values of its edits that only an unchecked kind covers. */
  readonly trusted: Map<Failure, readonly string[]>;
}

export class Changes {
  /** The rarest first. */
  readonly kinds: readonly Kind[];
  /** Equal ladders are one object, and so are equal lists of them: there may be a million cases. */
  private readonly ladders = new Map<string, { ladder: Ladder; number: number }>();
  private readonly lists = new Map<string, readonly Ladder[]>();
  private readonly listsByFailure = new Map<Failure, readonly Ladder[]>();
  private readonly kindsByList = new Map<readonly Ladder[], readonly Kind[]>();

  constructor(
    results: readonly Result[],
    private readonly ignoreSpace: boolean,
  ) {
    const cases = bySuite(results).flatMap((suite) => this.casesIn(suite));
    const counts = new Map<Ladder, number>();
    for (const { ladders } of cases)
      for (const ladder of ladders) counts.set(ladder, (counts.get(ladder) ?? 0) + 1);

    const kinds = new Map<string, Kind>();
    const kindOf = new Map<Ladder, Kind>();
    for (const [ladder, rung] of pickRungs(counts)) {
      const kind = kinds.get(rung.key) ?? newKind(rung);
      kind.values?.set(
        ladder.value,
        (kind.values.get(ladder.value) ?? 0) + (counts.get(ladder) ?? 0),
      );
      kinds.set(rung.key, kind);
      kindOf.set(ladder, kind);
    }
    for (const list of this.lists.values())
      this.kindsByList.set(list, [...new Set(list.flatMap((ladder) => kindOf.get(ladder) ?? []))]);
    for (const changed of cases) {
      for (const view of viewsOf(changed))
        Object.assign(view, { kinds: this.kindsByList.get(view.ladders) });
      for (const kind of changed.kinds) (kind.cases as ChangedCase[]).push(changed);
    }
    this.kinds = [...kinds.values()].sort((a, b) => a.cases.length - b.cases.length);
  }

  /** The kinds in one view of a case. */
  kindsIn(failure: Failure): readonly Kind[] {
    return this.kindsByList.get(this.listsByFailure.get(failure) ?? NONE) ?? NONE;
  }

  /** The cases each of whose edits has a rung with one of these ids, whether or not that rung is listed. */
  accept(ids: readonly string[]): Accepted {
    const unknown = new Set(ids);
    const lowest = new Map<Ladder, Rung | undefined>();
    for (const { ladder } of this.ladders.values()) {
      const rungs = ladder.rungs.filter((rung) => ids.includes(idOf(rung)));
      for (const rung of rungs) unknown.delete(idOf(rung));
      lowest.set(ladder, rungs[0]);
    }
    const [failures, trusted] = [new Set<Failure>(), new Map<Failure, string[]>()];
    for (const changed of new Set(this.kinds.flatMap(({ cases }) => cases))) {
      if (!changed.ladders.every((ladder) => lowest.get(ladder))) continue;
      for (const { failure } of viewsOf(changed)) failures.add(failure);
      const free = changed.ladders.filter((ladder) => (lowest.get(ladder)?.height ?? 0) >= FREE);
      if (free.length > 0)
        trusted.set(
          changed.failure,
          free.map((ladder) => `${lowest.get(ladder)?.key}\0${ladder.value}`),
        );
    }
    return { failures, unknown: [...unknown], trusted };
  }

  /** A case that has changed in both views is one case. */
  private casesIn(suite: SuiteResults): ChangedCase[] {
    const cases: ChangedCase[] = [];
    for (const views of byCase(suite)) {
      const [first, next] = views
        .filter(({ failure }) => isChange(failure))
        .map((view) => {
          const ladders = this.listOf(
            editsOf(view.failure, this.ignoreSpace).map(({ ladder }) => ladder),
          );
          this.listsByFailure.set(view.failure, ladders);
          return { ...view, kinds: NONE, ladders };
        })
        .filter(({ ladders }) => ladders.length > 0);
      if (first && next)
        cases.push({ ...first, ladders: this.listOf([...first.ladders, ...next.ladders]), next });
      else if (first) cases.push(first);
    }
    return cases;
  }

  private listOf(ladders: readonly Ladder[]): readonly Ladder[] {
    const entries = new Set<{ ladder: Ladder; number: number }>();
    for (const ladder of ladders) {
      const entry = this.ladders.get(ladder.key) ?? { ladder, number: this.ladders.size };
      if (entry.ladder === ladder) this.ladders.set(ladder.key, entry);
      entries.add(entry);
    }
    const key = Array.from(entries, ({ number }) => number).join();
    const list = this.lists.get(key) ?? Array.from(entries, ({ ladder }) => ladder);
    this.lists.set(key, list);
    return list;
  }
}

function newKind(rung: Rung): Kind {
  const { title, key, height } = rung;
  return { id: idOf(rung), title, key, cases: [], values: height >= FREE ? new Map() : undefined };
}

/** Whether one of these kinds, by key, is on the ladder. */
export function isOfKinds({ rungs }: Ladder, keys: ReadonlySet<string> | undefined): boolean {
  return rungs.some(({ key }) => keys?.has(key));
}
