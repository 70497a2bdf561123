// A run's changed cases, by their kinds of change.

import type { Failure } from "../api/report.js";
import { type Edit, FREE, idOf, type Ladder, type Rung } from "../changes/ladder.js";
import { pickRungs } from "../changes/pick.js";
import { memoized } from "../files/memoized.js";
import {
  byCase,
  bySuite,
  comesOrGoes,
  type FailedCase,
  isChange,
  type Result,
  type Run,
  withUnlistedViews,
} from "../run/results.js";
import type { Budget } from "./budget.js";
import { editsOf, keepEdits } from "./edits.js";
import { Ladders } from "./ladders.js";
import { isOnlyMoved, withPairsAsOne } from "./pairs.js";

export interface Kind extends Rung {
  readonly id: string;
  readonly ladders: Ladder[];
  readonly cases: ChangedCase[];
  /** How many edits it has. */
  places: number;
  /** For an unchecked kind: what is in its free holes, each with its count of places. */
  values?: Map<string, number>;
}

/** A case that has changed, in one view or in both. */
export interface ChangedCase extends FailedCase {
  /** Those of all its views. */
  kinds: readonly Kind[];
  readonly ladders: readonly Ladder[];
  /** The same case in the second view. */
  readonly next?: ChangedCase;
}

const NONE: readonly never[] = [];
/** The edits of this many cases are kept for the report, which would otherwise find them again. */
const KEPT_CASES = 50_000;

export function viewsOf(changed: ChangedCase): ChangedCase[] {
  return changed.next ? [changed, changed.next] : [changed];
}

const known = new WeakMap<readonly Result[], Changes>();

/**
 * The cases of a missing golden are all new, so they are left out. The first call for a run sorts
 * its changes, and later calls get the same answer.
 */
export function changesOf(
  { results, ignoreSpace }: Pick<Run, "results" | "ignoreSpace">,
  onProgress?: (cases: number) => void,
  budget?: Budget,
): Changes {
  const changes =
    known.get(results) ??
    new Changes(results, ignoreSpace, withPairsAsOne(results, unlessMissing), onProgress, budget);
  known.set(results, changes);
  return changes;
}

/**
 * The two kinds of the `added` and the `removed` failures, whether or not those are paired. Scripts
 * rely on their ids, in the JSON report and with `--accept`.
 */
export function addedAndRemovedIn({ results, ignoreSpace }: Run): Changes {
  return new Changes(results, ignoreSpace, (result) => unlessMissing(result).filter(comesOrGoes));
}

function unlessMissing({ status, failures }: Result): readonly Failure[] {
  return status === "missing" ? [] : failures;
}

/** What `--accept` takes. */
export interface Accepted {
  /** Those all of whose edits are accepted. */
  readonly failures: Set<Failure>;
  readonly ladders: ReadonlySet<string>;
  /** The ids that no edit of this run has. */
  readonly unknown: readonly string[];
  /** For each failure, the values of its edits that only an unchecked kind covers. */
  readonly trusted: Map<Failure, readonly string[]>;
}

export class Changes {
  /** In the order of the results. */
  readonly cases: ChangedCase[] = [];
  /** How many of the last cases have no edits, because the budget ran out. If any, there are no kinds. */
  unsorted = 0;
  /** The rarest first. */
  readonly kinds: readonly Kind[];
  readonly ladders = new Ladders();
  private readonly listsByFailure = new Map<Failure, readonly Ladder[]>();
  private readonly kindsOfList: (list: readonly Ladder[]) => readonly Kind[];

  constructor(
    results: readonly Result[],
    private readonly ignoreSpace: boolean,
    failuresOf = withPairsAsOne(results, ({ failures }) => failures),
    onProgress?: (cases: number) => void,
    private readonly budget?: Budget,
  ) {
    for (const suite of bySuite(withUnlistedViews(results))) {
      for (const views of byCase(suite, failuresOf)) {
        const changed = views.filter(({ failure }) => isChange(failure));
        // A case counts as only moved if that is so in all its views.
        const edited = changed.filter(({ failure }) => !isOnlyMoved(failure));
        this.add(edited.length > 0 ? edited : changed);
        onProgress?.(this.cases.length);
      }
    }
    const kinds = this.unsorted > 0 ? [] : this.kindsAt(pickRungs(this.ladders.cases));
    this.kinds = kinds.toSorted((a, b) => a.cases.length - b.cases.length);
    this.kindsOfList = kindsByList(kinds);
    for (const changed of this.cases) {
      changed.kinds = this.kindsOfList(changed.ladders);
      if (changed.next) changed.next.kinds = this.kindsOfList(changed.next.ladders);
    }
  }

  /** The kinds in one view of a case. */
  kindsIn(failure: Failure): readonly Kind[] {
    return this.kindsOfList(this.listsByFailure.get(failure) ?? NONE);
  }

  /** The kinds that there are if these ladders are taken at these rungs. */
  kindsAt(rungs: ReadonlyMap<Ladder, Rung>): Kind[] {
    const kinds = new Map<string, Kind>();
    // A kind is unchecked if it is so for any of its edits.
    const free = new Map<string, Rung>();
    for (const rung of rungs.values())
      if (rung.height >= FREE && !free.has(rung.key)) free.set(rung.key, rung);
    for (const [ladder, rung] of rungs) {
      const kind = kinds.get(rung.key) ?? newKind(free.get(rung.key) ?? rung);
      const places = this.ladders.places.get(ladder) ?? 0;
      kind.ladders.push(ladder);
      kind.places += places;
      kind.values?.set(ladder.value, (kind.values.get(ladder.value) ?? 0) + places);
      kinds.set(rung.key, kind);
    }
    // One renumbered place has no others to check, and its example shows all of it.
    for (const kind of kinds.values())
      if (kind.isRenumbering && kind.places === 1) kind.values = undefined;
    const kindsOf = kindsByList([...kinds.values()]);
    for (const changed of this.cases)
      for (const kind of kindsOf(changed.ladders)) kind.cases.push(changed);
    return [...kinds.values()];
  }

  /** The cases each of whose edits has a rung with one of these ids, whether or not that rung is listed. */
  accept(ids: readonly string[]): Accepted {
    const unknown = new Set(ids);
    const lowest = new Map<Ladder, Rung>();
    for (const ladder of this.ladders.cases.keys()) {
      const rungs = ladder.rungs.filter((rung) => ids.includes(idOf(rung)));
      for (const rung of rungs) unknown.delete(idOf(rung));
      if (rungs[0]) lowest.set(ladder, rungs[0]);
    }
    const [failures, trusted] = [new Set<Failure>(), new Map<Failure, string[]>()];
    for (const changed of this.cases) {
      if (changed.ladders.every((ladder) => lowest.has(ladder)))
        for (const { failure } of viewsOf(changed)) failures.add(failure);
      const free = changed.ladders.filter((ladder) => (lowest.get(ladder)?.height ?? 0) >= FREE);
      if (free.length > 0)
        trusted.set(
          changed.failure,
          free.map((ladder) => `${lowest.get(ladder)?.key}\0${ladder.value}`),
        );
    }
    const ladders = new Set(Array.from(lowest.keys(), ({ key }) => key));
    return { failures, ladders, unknown: [...unknown], trusted };
  }

  /** A case that has changed in both views is one case. */
  private add(views: readonly FailedCase[]): void {
    if (views.length === 0) return;
    if (this.unsorted > 0 || this.budget?.allowsMore() === false) this.unsorted++;
    const counted = new Set<Ladder>();
    const [first, next] = views.map((view): ChangedCase => {
      if (this.unsorted > 0) return { ...view, kinds: NONE, ladders: NONE };
      const edits = editsOf(view.failure, this.ignoreSpace);
      const ladders = this.ladders.add(edits, counted);
      if (this.cases.length < KEPT_CASES) keepEdits(view.failure, edits);
      this.budget?.spend(view.failure, edits);
      this.listsByFailure.set(view.failure, ladders);
      return { ...view, kinds: NONE, ladders };
    });
    if (first && next)
      this.cases.push({ ...first, ladders: this.ladders.listOf([...counted]), next });
    else if (first) this.cases.push(first);
  }
}

function newKind(rung: Rung): Kind {
  const values = rung.height >= FREE ? new Map() : undefined;
  return { ...rung, id: idOf(rung), ladders: [], cases: [], places: 0, values };
}

/** Many cases have one list of ladders, and so get one list of kinds. */
export function kindsByList(kinds: readonly Kind[]): (list: readonly Ladder[]) => readonly Kind[] {
  const kindOf = new Map(kinds.flatMap((kind) => kind.ladders.map((ladder) => [ladder, kind])));
  return memoized((list) => [...new Set(list.flatMap((ladder) => kindOf.get(ladder) ?? []))]);
}

/** Under `--diff`, those that `--accept` has not taken out. */
export function unaccepted({ diff }: Run, kinds: readonly Kind[]): readonly Kind[] {
  const accepted = diff?.accepted;
  return accepted
    ? kinds.filter(({ ladders }) => ladders.some(({ key }) => !accepted.has(key)))
    : kinds;
}

/** Whether an edit is of this kind, be it listed as that or not. */
export function isOfKind({ ladder }: Edit, { key }: Pick<Kind, "key">): boolean {
  return ladder.rungs.some((rung) => rung.key === key);
}
