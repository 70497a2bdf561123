// Decides what `--review` asks next, and records the answers.
//
// Each question shows one case as an example of a kind of change. The answer can apply to that
// case, to the whole kind, or to everything that remains. A case is accepted only after the user
// has seen every kind of change in it. For example:
//
//   case 1 has   load → ld
//   case 2 has   load → ld   and   jl → jle
//
// Accepting the kind `load → ld` accepts case 1. Case 2 stays undecided, and is shown in the next
// question, which is about `jl → jle`.

import type { Failure } from "../api/report.js";
import type { ChangedCase, Changes, Kind } from "./changes.js";

export type Verdict = "accepted" | "rejected" | "skipped";

export interface Decision {
  readonly verdict: Verdict;
  readonly scope: "case" | "kind" | "all";
}

export interface Question {
  readonly kind: Kind;
  readonly changed: ChangedCase;
  /** The position to show in the progress counter: the number of decided cases, plus one. */
  readonly number: number;
  /** Other undecided kinds of change, to list on the screen below this question. */
  readonly ahead: readonly Kind[];
  /** The number of further undecided kinds of change that did not fit in `ahead`. */
  readonly unlisted: number;
}

export class ReviewQueue {
  private readonly cases: ReadonlySet<ChangedCase>;
  /**
   * The kinds of change, in the order they are asked about. The most common comes first, because
   * unexpected changes are easier to notice once it has been dealt with.
   */
  private readonly kinds: readonly Kind[];
  private readonly decided = new Map<ChangedCase, Verdict>();
  private readonly acceptedKinds = new Set<Kind>();
  private readonly shownKinds = new Set<Kind>();

  constructor(private readonly changes: Changes) {
    const { kinds } = changes;
    this.kinds = kinds.toSorted((a, b) => b.cases.length - a.cases.length);
    this.cases = new Set(kinds.flatMap(({ cases }) => cases));
  }

  get total(): number {
    return this.cases.size;
  }

  /**
   * Returns the next question, or undefined if every case is decided. The question also previews up
   * to `listed` other kinds of change. The queue remembers which kinds are on the screen, because
   * the answer "accept all" accepts only those.
   */
  next(listed: number): Question | undefined {
    const isOpen = (changed: ChangedCase): boolean => !this.decided.has(changed);
    const [kind, ...later] = this.kinds.filter(
      (each) => !this.acceptedKinds.has(each) && each.cases.some(isOpen),
    );
    if (!kind) return undefined;
    // Use the case with the fewest kinds of change, since it is the clearest example.
    const changed = kind.cases
      .filter(isOpen)
      .reduce((a, b) => (b.kinds.length < a.kinds.length ? b : a));
    const others = later.filter((each) => !changed.kinds.includes(each));
    const ahead = others.slice(0, listed);
    this.shownKinds.clear();
    // A new exit status is likely to be a bug, so its title alone does not count as showing it.
    const edits = ahead.filter(({ cases }) => !cases[0]?.failure.exitStatus);
    for (const each of [...changed.kinds, ...edits]) this.shownKinds.add(each);
    return {
      kind,
      changed,
      number: this.decided.size + 1,
      ahead,
      unlisted: others.length - ahead.length,
    };
  }

  /**
   * Records the user's answer, which applies to one case, one kind of change, or all cases. Cases
   * that are already decided are not affected.
   *
   * A case can have several kinds of change. Rejecting or skipping one of those kinds decides the
   * case at once. Accepting one does not: the case waits until its other kinds are accepted too.
   */
  decide({ kind, changed }: Question, { verdict, scope }: Decision): void {
    const cases = { case: [changed], kind: kind.cases, all: this.cases }[scope];
    const acceptsKinds = verdict === "accepted" && scope !== "case";
    if (acceptsKinds)
      for (const each of scope === "kind" ? [kind] : this.shownKinds) this.acceptedKinds.add(each);
    for (const each of cases) {
      const isCovered = !acceptsKinds || each.kinds.every((own) => this.acceptedKinds.has(own));
      if (isCovered && !this.decided.has(each)) this.decided.set(each, verdict);
    }
  }

  verdicts(): Verdict[] {
    return [...this.decided.values()].sort();
  }

  accepted(): Set<Failure> {
    const cases = [...this.decided].filter(([, verdict]) => verdict === "accepted");
    return new Set(cases.flatMap(([changed]) => this.changes.failuresOf(changed)));
  }
}
