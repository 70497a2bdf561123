// Builds the "digest" that reports show in place of the whole diff: the kinds of change that
// repeat, each shown once, and the remaining changes, shown as an ordinary diff.
//
// For example, suppose that 60 cases change `load` to `ld`, and one also changes `jl` to `jle`:
//
//   repeating   load → ld         shown once, with an example
//   rare        jl → jle          not common enough to shorten the report
//   rest        that one case     its diff marks only `jl → jle` as a change
//   isLone      true              so little is left that it is shown first, as "unlike the rest"
//
// `savings.ts` decides which kinds repeat enough to be worth listing.

import type { Edit } from "../changes/ladder.js";
import { isTelling, pickRungs } from "../changes/pick.js";
import { countNewlines } from "../files/line-endings.js";
import type { Run } from "../run/results.js";
import { type ChangedCase, type Changes, changesOf, type Kind } from "./changes.js";
import { isOnlyMoved } from "./failure-edits.js";
import { kindsThatPay } from "./savings.js";

/**
 * When nearly all edits belong to kinds of change that repeat, the report labels the few leftover
 * edits "unlike the rest". It does so only within these limits:
 *
 * - `places`: the most leftover edits
 * - `cases`: the most cases that contain them
 * - `lines`: the most lines in the description of any one of them
 * - `lead`: every repeating kind must have at least this many edits per leftover edit
 */
const LONE = { cases: 2, places: 3, lines: 6, lead: 5 };

export interface Digest {
  /**
   * The kinds of change that the report shows once, instead of in every case that has them. Those
   * with the fewest edits come first.
   */
  readonly repeating: readonly Kind[];
  /**
   * The kinds of change that are not in `repeating`, those with the fewest edits first. Their edits
   * appear in the ordinary diff.
   */
  readonly rare: readonly Kind[];
  /**
   * True if the kinds of change in `repeating` cover all but a few small edits. Those edits are
   * likely to be bugs, so the report shows them first and labels them "unlike the rest".
   */
  readonly isLone: boolean;
  /**
   * The cases that need an ordinary diff, because they have an edit outside `repeating`. They are
   * in the order of the run's results.
   */
  readonly rest: readonly ChangedCase[];
  /**
   * True if the edit must appear in the ordinary diff: it is not covered by `repeating`, nor hidden
   * by `--diff --accept`.
   */
  readonly isLeft: (edit: Edit) => boolean;
}

const known = new WeakMap<Run, Digest>();

export function digestOf(run: Run): Digest {
  const digest = known.get(run) ?? makeDigest(run);
  known.set(run, digest);
  return digest;
}

function makeDigest(run: Run): Digest {
  const [changes, accepted] = [changesOf(run), run.diff?.accepted ?? new Set<string>()];
  if (changes.unsorted > 0) {
    const rest = changes.cases.filter(({ failure }) => !isOnlyMoved(failure));
    return { repeating: [], rare: [], isLone: false, rest, isLeft: () => true };
  }
  const kinds = tellingKinds(changes, accepted).toSorted((a, b) => a.places - b.places);
  const candidates = kinds.filter(
    (kind) => kind.places > 1 && isTelling(kind, kind.ladders.length),
  );
  const paying = new Set(kindsThatPay(candidates, accepted, run.ignoreSpace));
  // A case that only moved has no diff to show, so "case moved" is listed even for one case.
  const isMove = ({ cases: [first] }: Kind): boolean => !!first && isOnlyMoved(first.failure);
  const repeating = new Set(kinds.filter((kind) => paying.has(kind) || isMove(kind)));
  const explained = new Set([
    ...accepted,
    ...[...repeating].flatMap(({ ladders }) => ladders.map(({ key }) => key)),
  ]);
  const rare = kinds.filter((kind) => !repeating.has(kind));
  const places = rare.reduce((sum, kind) => sum + kind.places, 0);
  const rest = changes.cases.filter(({ ladders }) =>
    ladders.some(({ key }) => !explained.has(key)),
  );
  const [least] = repeating;
  const isEdit = ({ cases, isVague, title }: Kind): boolean =>
    !isVague &&
    countNewlines(title) < LONE.lines &&
    cases.every(({ failure }) => failure.kind === "changed");
  return {
    repeating: [...repeating],
    rare,
    isLone:
      rest.length <= LONE.cases &&
      places <= LONE.places &&
      (least?.places ?? 0) >= LONE.lead * places &&
      rare.every(isEdit),
    rest,
    isLeft: ({ ladder }) => !explained.has(ladder.key),
  };
}

/**
 * Returns the kinds of change to report. These are `changes.kinds`, with two adjustments:
 *
 * - A kind with a vague description, such as `added let …`, is split into more exact kinds.
 * - Edits that the user has hidden with `--diff --accept IDS` are left out.
 */
export function tellingKinds(changes: Changes, accepted: ReadonlySet<string>): readonly Kind[] {
  const { kinds, ladders } = changes;
  const isPlain = (kind: Kind): boolean =>
    isTelling(kind, kind.ladders.length) || kind.ladders.every(({ rungs }) => rungs.length === 1);
  if (accepted.size === 0 && kinds.every(isPlain)) return kinds;
  const open = new Map([...ladders.cases].filter(([{ key }]) => !accepted.has(key)));
  return changes.kindsAt(pickRungs(open, isTelling));
}
