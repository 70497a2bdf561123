// The whole diff, with the repeats taken out: which kinds a report shows once, and what they leave.
//
// A kind *explains* a line if it repeats, and says what is new there. It is worth listing only where
// that spares the reader some lines, so it must also be the only change on them, or be there with
// other such kinds. In a file that is rewritten throughout, no kind does that.

import type { Edit, Ladder, Rung } from "../changes/ladder.js";
import { pickRungs } from "../changes/pick.js";
import { type ChangedCase, type Changes, changesOf, type Kind } from "./changes.js";
import type { Run } from "./results.js";

/** A kind that spares fewer lines takes as much room as they do. */
const LEAST_LINES = 4;
/** One is lost among the other changes in its cases, if those are so many times as many. */
const NOISE = 10;
/** In a list that is longer than this, a kind must spare this share of all the changed lines. */
const LONG_LIST = { kinds: 20, share: 0.005 };
/** So many removals that begin alike are a sweep, though each takes other text away. */
const MANY_REMOVALS = 100;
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
  const digest = known.get(run) ?? makeDigest(changesOf(run), run.diff?.accepted ?? new Set());
  known.set(run, digest);
  return digest;
}

function makeDigest(changes: Changes, accepted: ReadonlySet<string>): Digest {
  const kinds = tellingKinds(changes, accepted).toSorted((a, b) => a.places - b.places);
  const repeating = worthListing(
    kinds.filter((kind) => isTelling(kind, kind.ladders.length)),
    changes,
    accepted,
  );
  const explained = new Set([
    ...accepted,
    ...[...repeating].flatMap(({ ladders }) => ladders.map(({ key }) => key)),
  ]);
  const rare = kinds.filter((kind) => !repeating.has(kind));
  const places = rare.reduce((sum, kind) => sum + kind.places, 0);
  const rest = changes.cases.filter(({ ladders }) =>
    ladders.some(({ key }) => !explained.has(key)),
  );
  let lines = 0;
  for (const [line, count] of changes.ladders.lines)
    if (line.some(({ key }) => !explained.has(key))) lines += count;
  const [least] = repeating;
  const isEdit = ({ cases, isVague }: Kind): boolean =>
    !isVague && cases.every(({ failure }) => failure.kind === "changed");
  return {
    repeating: [...repeating],
    rare,
    isLone:
      rest.length <= LONE.cases &&
      places <= LONE.places &&
      lines <= LONE.lines &&
      (least?.places ?? 0) >= LONE.lead * places &&
      rare.every(isEdit),
    rest,
    isLeft: ({ ladder }) => !explained.has(ladder.key),
  };
}

function isTelling({ isVague, key }: Rung, ladders: number): boolean {
  return !isVague || (key.startsWith("removed ") && ladders >= MANY_REMOVALS);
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

/** Dropping a kind leaves its lines unexplained, which may make another not worth it in turn. */
function worthListing(
  candidates: readonly Kind[],
  { ladders }: Changes,
  accepted: ReadonlySet<string>,
): Set<Kind> {
  let kinds = candidates.filter(({ places }) => places > 1);
  for (;;) {
    const kindOf = new Map<Ladder, Kind>(
      kinds.flatMap((kind) => kind.ladders.map((ladder) => [ladder, kind])),
    );
    const isExplained = (ladder: Ladder): boolean => kindOf.has(ladder) || accepted.has(ladder.key);
    const spared = new Map<Kind | undefined, number>();
    let all = 0;
    for (const [line, count] of ladders.lines) {
      all += count;
      if (!line.every(isExplained)) continue;
      for (const ladder of line)
        spared.set(kindOf.get(ladder), (spared.get(kindOf.get(ladder)) ?? 0) + count);
    }
    const others = new Map<readonly Ladder[], number>();
    const othersIn = ({ ladders: own }: ChangedCase): number => {
      const count = others.get(own) ?? own.filter((ladder) => !isExplained(ladder)).length;
      others.set(own, count);
      return count;
    };
    const least = Math.max(LEAST_LINES, kinds.length > LONG_LIST.kinds ? LONG_LIST.share * all : 0);
    const worthy = kinds.filter((kind) => {
      const lines = spared.get(kind) ?? 0;
      return (
        lines >= least && lines * NOISE >= kind.cases.reduce((sum, each) => sum + othersIn(each), 0)
      );
    });
    if (worthy.length === kinds.length) return new Set(kinds);
    kinds = worthy;
  }
}
