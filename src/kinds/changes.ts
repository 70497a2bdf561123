// Sorts the changed cases of a run into kinds of change: groups of similar edits, which a report
// can show once and `--accept` can accept by id.
//
// The difference between a case's expected text and its output is split into edits. Each edit has a
// "ladder": the list of descriptions that fit it, from the most exact to the most general. Each
// description is a "rung". For example, these edits have different ladders that share a rung:
//
//   edit             exact rung             general rung
//   adds `line: 7`   added field line: 7    added field line: #
//   adds `line: 9`   added field line: 9    added field line: #
//
// `pickRungs` chooses one rung for each ladder, as exact as possible while keeping the list of
// kinds short. Edits for which it chooses the same rung form one kind. A kind whose description has
// a wildcard, such as the `#` above, matches any value, and is called "unchecked".
//
// A case can have two goldens, such as stdout and stderr, which the code calls its "views". A case
// that changed in both is counted once.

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

/** A kind of change: a description such as `load → ld`, with the cases that have such an edit. */
export interface Kind extends Rung {
  readonly id: string;
  readonly ladders: Ladder[];
  readonly cases: ChangedCase[];
  /** The number of edits of this kind, in all cases together. */
  places: number;
  /**
   * Set only for an unchecked kind (one with a wildcard, as in `added field line: #`). Maps each
   * value that the wildcard matched to the number of edits with that value.
   */
  values?: Map<string, number>;
}

/** A case whose output differs from its golden, or from both goldens if it has two. */
export interface ChangedCase extends FailedCase {
  /** The kinds of change in this case, including those in its second golden (`next`). */
  kinds: readonly Kind[];
  readonly ladders: readonly Ladder[];
  /** The case's failure in its second golden (such as stderr), if it changed in both goldens. */
  readonly next?: ChangedCase;
}

const NONE: readonly never[] = [];
/** The most cases whose edits are cached, to save the report from computing them again. */
const KEPT_CASES = 50_000;

/** Returns one item for each golden in which the case changed, so either one item or two. */
export function viewsOf(changed: ChangedCase): ChangedCase[] {
  return changed.next ? [changed, changed.next] : [changed];
}

const known = new WeakMap<readonly Result[], Changes>();

/**
 * Returns the run's changes, grouped into kinds of similar edits. The result is cached, so
 * `onProgress` and `budget` only matter in the first call for a run. Cases whose golden file is
 * missing are left out, because they have no expected text to compare with.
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
 * Returns just the kinds of change "case added" and "case removed". Scripts rely on their ids, both
 * in the JSON report and with `--accept`.
 *
 * A case that was moved, or whose input was edited, counts here as both added and removed. In
 * `changesOf`, it counts as a single change instead.
 */
export function addedAndRemovedIn({ results, ignoreSpace }: Run): Changes {
  return new Changes(results, ignoreSpace, (result) => unlessMissing(result).filter(comesOrGoes));
}

/** True for the two kinds of change "case added" and "case removed". */
export function isAddedOrRemoved({ cases: [first] }: Kind): boolean {
  return first !== undefined && comesOrGoes(first.failure);
}

function unlessMissing({ status, failures }: Result): readonly Failure[] {
  return status === "missing" ? [] : failures;
}

/** The changes that the ids given to `--accept` select. */
export interface Accepted {
  /** The failures of the cases in which every edit is accepted. */
  readonly failures: Set<Failure>;
  /** Identifies the accepted edits: an edit is accepted if its `ladder.key` is in this set. */
  readonly ladders: ReadonlySet<string>;
  /** The given ids that match no edit in this run. */
  readonly unknown: readonly string[];
  /**
   * For each failure, the values that were accepted only because a wildcard matched them, such as
   * the 7 in `line: 7` under `added field line: #`. `--accept` warns about these.
   */
  readonly trusted: Map<Failure, readonly string[]>;
}

export class Changes {
  /** Every changed case, in the same order as the run's results. */
  readonly cases: ChangedCase[] = [];
  /**
   * The number of cases at the end of `cases` whose edits were not computed, because the work
   * budget ran out. If this is not 0, `kinds` is empty.
   */
  unsorted = 0;
  /** The kinds of change, ordered from the fewest cases to the most. */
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
        // A case can have two goldens, such as stdout and stderr. If the case has moved, report it
        // as merely moved only if its output still matches in both.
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

  /**
   * Returns the kinds of change in one failure. If the case also changed in a second golden, such
   * as stderr, those changes are not included.
   */
  kindsIn(failure: Failure): readonly Kind[] {
    return this.kindsOfList(this.listsByFailure.get(failure) ?? NONE);
  }

  /**
   * Groups the edits into kinds of change, one for each description in use. Several descriptions
   * can fit an edit. `rungs` maps each list of possible descriptions to the one chosen from it.
   */
  kindsAt(rungs: ReadonlyMap<Ladder, Rung>): Kind[] {
    const kinds = new Map<string, Kind>();
    // A kind of change is labelled "unchecked" if its description leaves part of the text
    // unspecified (`height >= FREE`). That can be true for some of its edits and not for others.
    // One such edit is enough for the label, so look for those first.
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
    // When labels are renumbered (`.L3` becomes `.L4`), regtest checks that all uses of a label get
    // the same new number. If no label is used twice, that proves nothing, so the report warns that
    // the change is "unchecked". Clearing `values` drops the warning. Do that if there is only one
    // edit, because the reader then sees the whole change in the report's example.
    for (const kind of kinds.values())
      if (kind.isRenumbering && kind.places === 1) kind.values = undefined;
    const kindsOf = kindsByList([...kinds.values()]);
    for (const changed of this.cases)
      for (const kind of kindsOf(changed.ladders)) kind.cases.push(changed);
    return [...kinds.values()];
  }

  /**
   * Finds the cases in which every edit matches one of the ids given to `--accept`. An id may name
   * any description that fits an edit, not only the one that the report lists. For example, the ids
   * of `added field line: 7` and `added field line: #` both match an edit that adds `line: 7`.
   */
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

  /**
   * Adds one case, and computes its edits unless the work budget has run out. `views` has a failure
   * for each golden in which the case changed, such as stdout and stderr. If there are two, the
   * second is stored as `next` of the first.
   */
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

/**
 * Returns a lookup function: given a case's `ladders` (the possible descriptions of its edits), it
 * returns the kinds of change in that case. Cases with the same edits share one `ladders` array, so
 * the lookup is memoised.
 */
export function kindsByList(kinds: readonly Kind[]): (list: readonly Ladder[]) => readonly Kind[] {
  const kindOf = new Map(kinds.flatMap((kind) => kind.ladders.map((ladder) => [ladder, kind])));
  return memoized((list) => [...new Set(list.flatMap((ladder) => kindOf.get(ladder) ?? []))]);
}

/**
 * Under `--diff`, `--accept IDS` hides those kinds of change from the report. Returns the kinds
 * that are still to be shown. Without `--diff`, that is all of them.
 */
export function unaccepted({ diff }: Run, kinds: readonly Kind[]): readonly Kind[] {
  const accepted = diff?.accepted;
  return accepted
    ? kinds.filter(({ ladders }) => ladders.some(({ key }) => !accepted.has(key)))
    : kinds;
}

/**
 * True if the description of this kind of change fits the edit. Several descriptions can fit one
 * edit, so the report does not necessarily list the edit under this kind.
 */
export function isOfKind({ ladder }: Edit, { key }: Pick<Kind, "key">): boolean {
  return ladder.rungs.some((rung) => rung.key === key);
}
