// What a review asks next. A case is accepted only when each of its kinds has been before the user.

import type { Failure } from "../api/report.js";
import { type ChangedCase, type Changes, type Kind, viewsOf } from "./changes.js";

export type Verdict = "accepted" | "rejected" | "skipped";

export interface Decision {
  readonly verdict: Verdict;
  readonly scope: "case" | "kind" | "all";
}

export interface Question {
  readonly kind: Kind;
  readonly changed: ChangedCase;
  /** One more than the cases that are decided. */
  readonly number: number;
  /** Open kinds that are to be listed with it, and the count of the others. */
  readonly ahead: readonly Kind[];
  readonly unlisted: number;
}

export class ReviewQueue {
  private readonly cases: ReadonlySet<ChangedCase>;
  /** The commonest first: once that is out of the way, what is left stands out. */
  private readonly kinds: readonly Kind[];
  private readonly decided = new Map<ChangedCase, Verdict>();
  private readonly acceptedKinds = new Set<Kind>();
  private readonly shownKinds = new Set<Kind>();

  constructor({ kinds }: Changes) {
    this.kinds = kinds.toSorted((a, b) => b.cases.length - a.cases.length);
    this.cases = new Set(kinds.flatMap(({ cases }) => cases));
  }

  get total(): number {
    return this.cases.size;
  }

  /** What to ask next, with up to `listed` other kinds. All in it counts as shown. */
  next(listed: number): Question | undefined {
    const isOpen = (changed: ChangedCase): boolean => !this.decided.has(changed);
    const [kind, ...later] = this.kinds.filter(
      (each) => !this.acceptedKinds.has(each) && each.cases.some(isOpen),
    );
    if (!kind) return undefined;
    const changed = kind.cases
      .filter(isOpen)
      .reduce((a, b) => (b.kinds.length < a.kinds.length ? b : a));
    const others = later.filter((each) => !changed.kinds.includes(each));
    const ahead = others.slice(0, listed);
    this.shownKinds.clear();
    for (const each of [...changed.kinds, ...ahead]) this.shownKinds.add(each);
    return {
      kind,
      changed,
      number: this.decided.size + 1,
      ahead,
      unlisted: others.length - ahead.length,
    };
  }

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
    const cases = [...this.decided].flatMap(([changed, verdict]) =>
      verdict === "accepted" ? [...viewsOf(changed)] : [],
    );
    return new Set(cases.map(({ failure }) => failure));
  }
}
