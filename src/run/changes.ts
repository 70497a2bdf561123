// A run's failures by case, and its changed cases by their kinds of change.

import type { Failure } from "../api/report.js";
import { type Edit, editsBetween } from "../changes/edits.js";
import { idOf } from "../changes/kinds.js";
import { bySuite, isChange, type Result, type Run, type SuiteResults } from "./results.js";

export interface Kind {
  readonly id: string;
  readonly title: string;
  readonly cases: readonly ChangedCase[];
}

/** A case that has changed, in one view or in several. */
export interface ChangedCase {
  readonly result: Result;
  readonly failure: Failure;
  /** Those of all its views. */
  readonly kinds: readonly Kind[];
  /** The same case in the next view in which it has changed. */
  readonly next?: ChangedCase;
}

const WHOLE_CASES = {
  added: "case added, not yet in the golden",
  removed: "case removed, but still in the golden",
};

export function editsOf({ kind, expected, actual }: Failure, ignoreSpace: boolean): Edit[] {
  if (kind !== "added" && kind !== "removed") return editsBetween(expected, actual, ignoreSpace);
  return [
    { title: WHOLE_CASES[kind], from: 0, fromEnd: expected.length, to: 0, toEnd: actual.length },
  ];
}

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

export class Changes {
  /** The rarest first. */
  readonly kinds: readonly Kind[];
  private readonly byTitle = new Map<string, Kind>();
  /** Cases with the same kinds share one list of them. */
  private readonly lists = new Map<string, readonly Kind[]>();
  private readonly byResult = new Map<Result, (readonly Kind[])[]>();

  constructor(
    results: readonly Result[],
    private readonly ignoreSpace: boolean,
  ) {
    for (const suite of bySuite(results)) this.addSuite(suite);
    this.kinds = [...this.byTitle.values()].sort((a, b) => a.cases.length - b.cases.length);
  }

  /** The kinds in one failure alone, by its place in its result. */
  kindsAt(result: Result, index: number): readonly Kind[] {
    return this.byResult.get(result)?.[index] ?? [];
  }

  /** The failures of the cases all of whose changes are of these kinds. */
  failuresWithOnly(wanted: ReadonlySet<Kind>): Set<Failure> {
    const cases = [...wanted].flatMap(({ cases }) =>
      cases.filter(({ kinds }) => kinds.every((kind) => wanted.has(kind))),
    );
    return new Set(
      cases.flatMap((changed) => Array.from(viewsOf(changed), ({ failure }) => failure)),
    );
  }

  private addSuite(suite: SuiteResults): void {
    const add = (changed: ChangedCase): void => {
      for (const kind of changed.kinds) (kind.cases as ChangedCase[]).push(changed);
    };
    const failing = suite.filter(({ failures }) => failures.length > 0);
    const later = new Map<string, ChangedCase[]>();
    for (const result of failing.toReversed()) {
      const lists = result.failures.map((failure) =>
        isChange(failure) ? this.kindsIn(failure) : [],
      );
      this.byResult.set(result, lists);
      const own = result.failures.flatMap((failure, index) => {
        const kinds = lists[index] ?? [];
        if (kinds.length === 0) return [];
        const next = later.size > 0 ? later.get(caseOf(failure))?.shift() : undefined;
        return next
          ? {
              result,
              failure,
              kinds: this.listOf([...new Set([...kinds, ...next.kinds].map(({ title }) => title))]),
              next,
            }
          : { result, failure, kinds };
      });
      if (result === failing[0]) own.forEach(add);
      else
        for (const changed of own)
          later.set(caseOf(changed.failure), [
            ...(later.get(caseOf(changed.failure)) ?? []),
            changed,
          ]);
    }
    for (const cases of later.values()) cases.forEach(add);
  }

  private kindsIn(failure: Failure): readonly Kind[] {
    const edits = editsOf(failure, this.ignoreSpace);
    const titles =
      edits.length === 1 ? [edits[0]?.title ?? ""] : [...new Set(edits.map(({ title }) => title))];
    return this.listOf(titles);
  }

  private kindOf(title: string): Kind {
    const kind = this.byTitle.get(title) ?? { id: idOf(title), title, cases: [] };
    this.byTitle.set(title, kind);
    return kind;
  }

  private listOf(titles: readonly string[]): readonly Kind[] {
    const key = titles.join("\0");
    const known = this.lists.get(key);
    if (known) return known;
    const list = titles.map((title) => this.kindOf(title));
    this.lists.set(key, list);
    return list;
  }
}

function caseOf({ file, line, input, kind, closing }: Failure): string {
  return `${file}\0${line}\0${kind === "removed"}\0${closing}\0${input}`;
}
