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
// A case can have several goldens, such as stdout and stderr. It is counted once, however many of
// them have changed.

import type { Failure } from "../api/report.js";
import { type Edit, FREE, idOf, type Ladder, type Rung } from "../changes/ladder.js";
import { pickRungs } from "../changes/pick.js";
import { memoized } from "../plain/memoized.js";
import {
  byCase,
  bySuite,
  type FailedCase,
  isChange,
  type Result,
  type Run,
} from "../run/results.js";
import type { Budget } from "./budget.js";
import { editsOf, isOnlyMoved, keepEdits } from "./failure-edits.js";
import { Ladders } from "./ladders.js";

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

/** A case whose output differs from its golden. `failure` is in the first golden that differs. */
export interface ChangedCase extends FailedCase {
  /** The kinds of change in this case, including those in its `others`. */
  kinds: readonly Kind[];
  readonly ladders: readonly Ladder[];
  /** The case's failures in its other goldens, such as stderr, if any of those differ too. */
  readonly others?: readonly ChangedCase[];
}

const NONE: readonly never[] = [];
/** The most cases whose edits are cached, to save the report from computing them again. */
const KEPT_CASES = 50_000;

/** Returns one item for each golden in which the case changed. */
export function viewsOf(changed: ChangedCase): [ChangedCase, ...ChangedCase[]] {
  return changed.others ? [changed, ...changed.others] : [changed];
}

/** Returns the case's failure in the first of its goldens that has this kind of change. */
export function viewWith(changed: ChangedCase, kind: Kind, ignoreSpace: boolean): ChangedCase {
  const hasKind = ({ failure }: ChangedCase): boolean =>
    editsOf(failure, ignoreSpace).some((edit) => isOfKind(edit, kind));
  return (changed.others && viewsOf(changed).find(hasKind)) ?? changed;
}

const known = new WeakMap<readonly Result[], Changes>();

/**
 * Returns the run's changes, grouped into kinds of similar edits. The result is cached, so
 * `onProgress` and `budget` only matter in the first call for a run.
 */
export function changesOf(
  { results, ignoreSpace }: Pick<Run, "results" | "ignoreSpace">,
  onProgress?: (cases: number) => void,
  budget?: Budget,
): Changes {
  const changes = known.get(results) ?? new Changes(results, ignoreSpace, onProgress, budget);
  known.set(results, changes);
  return changes;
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
  /** For a case that has only moved in some of its goldens: all its failures, by the first shown. */
  private readonly withUnshown = new Map<Failure, readonly Failure[]>();
  private readonly kindsOfList: (list: readonly Ladder[]) => readonly Kind[];

  constructor(
    results: readonly Result[],
    private readonly ignoreSpace: boolean,
    onProgress?: (cases: number) => void,
    private readonly budget?: Budget,
  ) {
    for (const suite of bySuite(results)) {
      for (const views of byCase(suite)) {
        const changed = views.filter(({ failure }) => isChange(failure));
        // Report a case as merely moved only if its output still matches in all its goldens.
        const edited = changed.filter(({ failure }) => !isOnlyMoved(failure));
        this.add(edited.length > 0 ? edited : changed, changed);
        onProgress?.(this.cases.length);
      }
    }
    const kinds = this.unsorted > 0 ? [] : this.kindsAt(pickRungs(this.ladders.cases));
    this.kinds = kinds.toSorted((a, b) => a.cases.length - b.cases.length);
    this.kindsOfList = kindsByList(kinds);
    for (const changed of this.cases)
      for (const view of viewsOf(changed)) view.kinds = this.kindsOfList(view.ladders);
  }

  /**
   * Returns the kinds of change in one failure. If the case also changed in another golden, such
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

  /** Returns all the failures that accepting the case takes, in all its goldens. */
  failuresOf(changed: ChangedCase): readonly Failure[] {
    return this.withUnshown.get(changed.failure) ?? viewsOf(changed).map(({ failure }) => failure);
  }

  /**
   * Adds one case, and computes its edits unless the work budget has run out. `all` has a failure
   * for each golden in which the case changed, and `views` has those of them that are worth showing.
   */
  private add(views: readonly FailedCase[], all: readonly FailedCase[]): void {
    if (!views[0]) return;
    if (views.length < all.length)
      this.withUnshown.set(
        views[0].failure,
        all.map(({ failure }) => failure),
      );
    if (this.unsorted > 0 || this.budget?.allowsMore() === false) this.unsorted++;
    const counted = new Set<Ladder>();
    const [first, ...others] = views.map(({ result, failure }): ChangedCase => {
      if (this.unsorted > 0) return { result, failure, kinds: NONE, ladders: NONE };
      const edits = editsOf(failure, this.ignoreSpace);
      const ladders = this.ladders.add(edits, counted, !result.suite?.isFilePerCase);
      if (this.cases.length < KEPT_CASES) keepEdits(failure, edits);
      this.budget?.spend(failure, edits);
      this.listsByFailure.set(failure, ladders);
      return { result, failure, kinds: NONE, ladders };
    });
    if (first && others.length > 0)
      this.cases.push(Object.assign(first, { ladders: this.ladders.listOf([...counted]), others }));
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
