// The whole diff, with the repeats taken out: which kinds a report shows once, and what they leave.

import type { Edit } from "../changes/ladder.js";
import { isTelling, pickRungs } from "../changes/pick.js";
import { countNewlines } from "../files/line-endings.js";
import type { Run } from "../run/results.js";
import { type ChangedCase, type Changes, changesOf, type Kind } from "./changes.js";
import { isOnlyMoved } from "./pairs.js";
import { kindsThatPay } from "./savings.js";

/** A sweep is clean if it leaves no more than this, and each of its kinds is this many times as large. */
const LONE = { cases: 2, places: 3, lines: 6, lead: 5 };

export interface Digest {
  /** The rarest first, as are those that are `rare`. */
  readonly repeating: readonly Kind[];
  readonly rare: readonly Kind[];
  /** The rare kinds are all that a clean sweep leaves. */
  readonly isLone: boolean;
  /** The cases with a change that no repeating kind explains, in order. */
  readonly rest: readonly ChangedCase[];
  /** Whether an edit is a part of the rest. */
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
  // Cases that have only moved have no diff to show, however few they are.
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

/** The run's own kinds. One that is vague gives way to those that it has taken in. */
function tellingKinds(changes: Changes, accepted: ReadonlySet<string>): readonly Kind[] {
  const { kinds, ladders } = changes;
  const isPlain = (kind: Kind): boolean =>
    isTelling(kind, kind.ladders.length) || kind.ladders.every(({ rungs }) => rungs.length === 1);
  if (accepted.size === 0 && kinds.every(isPlain)) return kinds;
  const open = new Map([...ladders.cases].filter(([{ key }]) => !accepted.has(key)));
  return changes.kindsAt(pickRungs(open, isTelling));
}
