// From one golden's pairs of texts to its failures. It is the same for every layout.

import type { Failure } from "../../api/report.js";
import type { Comparison, Pair, Selection, Texts } from "../../layouts/layout.js";
import { type Fault, WHOLE_FILE } from "../../protocol/messages.js";
import type { Execution } from "../execute/execution.js";
import { isSame, type NormalForms, normalize, normalizes } from "../execute/normalize.js";
import type { OpenSuite } from "../execute/open-suite.js";
import { changeFailure, faultFailure, removalFailure } from "./failures.js";

export interface CompareOptions {
  readonly open: OpenSuite;
  readonly execution: Execution;
  /** Those of the execution's that count. */
  readonly faults: ReadonlyMap<number, Fault>;
  readonly selection: Selection | undefined;
  readonly ignoreSpace: boolean;
  readonly isWriting: boolean;
}

export interface Differences {
  readonly failures: Failure[];
  /** The `todo` cases that have failed. */
  readonly excused: Set<number>;
  /** The pair behind each failure that an update could accept, if there is to be one. */
  readonly changes: Map<Failure, Pair> | undefined;
  /** Why the selected cases cannot be judged apart from the others, if they cannot. */
  ambiguity: string | undefined;
}

export async function compareCases(
  compared: CompareOptions,
  comparison: Comparison,
): Promise<Differences> {
  const { open, execution, faults, selection, ignoreSpace, isWriting } = compared;
  const { cases, marks, suite } = open;
  const differences: Differences = {
    failures: [],
    excused: new Set(),
    changes: isWriting ? new Map() : undefined,
    ambiguity: undefined,
  };
  const unreported = new Map(faults);
  let lastFailed: number | undefined;

  const fail = (index: number, failure: Failure, pair?: Pair): void => {
    if (!pair?.removed) lastFailed = index;
    if (!pair?.removed && marks.has(index)) return void differences.excused.add(index);
    const uncompared = execution.recordOf(index).uncompared;
    const whole = uncompared === undefined ? failure : { ...failure, uncompared };
    differences.failures.push(whole);
    if (pair && !pair.readOnly) differences.changes?.set(whole, pair);
  };

  const { pairs, forms } = await withNormalForms(compared, comparison);
  for (const pair of pairs) {
    const { index, removed, expected, actual } = pair;
    const form: NormalForms | Fault = forms?.get(pair) ?? {
      expected: expected ?? "",
      actual: actual ?? "",
    };
    const fault = removed
      ? undefined
      : (faults.get(index) ?? ("kind" in form ? { ...form, index } : undefined));
    if (fault) {
      unreported.delete(index);
      fail(index, faultFailure(cases, fault, expected));
    } else if (isSelected(compared, pair) && !("kind" in form)) {
      const passes = !removed && expected !== undefined && isSame(form, ignoreSpace);
      if (selection)
        differences.ambiguity ??= pair.ambiguity ?? (passes ? pair.ambiguousEnd : undefined);
      if (passes) continue;
      // Text that no case claims may be what the case before it no longer prints.
      const neighbour =
        removed?.follows !== undefined && removed.follows !== lastFailed ? removed.follows : index;
      const readOnly = pair.readOnly ?? form.refusal ?? execution.recordOf(index).readOnly;
      const changed = readOnly === pair.readOnly ? pair : { ...pair, readOnly };
      const failure = removed
        ? removalFailure(cases, neighbour, removed, form.expected)
        : changeFailure(cases, suite.stage, changed, form);
      fail(index, failure, changed);
    }
  }
  for (const fault of unreported.values()) fail(fault.index, faultFailure(cases, fault));
  return differences;
}

/** Whether it ran, and is among the selected. */
function isSelected(
  { selection, open }: CompareOptions,
  { index, removed, actual }: Pair,
): boolean {
  if (removed)
    return !selection || (removed.input !== undefined && selection.picksRemoved(removed.input));
  if (actual === undefined || (open.marks.size > 0 && open.marks.get(index)?.kind === "skip"))
    return false;
  return !selection || index === WHOLE_FILE || selection.indexes.has(index);
}

async function withNormalForms(
  compared: CompareOptions,
  comparison: Comparison,
): Promise<{ pairs: Iterable<Pair>; forms?: Map<Pair, NormalForms | Fault> }> {
  const { suite, job } = compared.open;
  if (!normalizes(suite.stage)) return { pairs: comparison.pairs() };
  const pairs = [...comparison.pairs()];
  const differing = pairs.filter(
    (pair): pair is Pair & Texts =>
      !pair.removed &&
      pair.expected !== undefined &&
      pair.expected !== pair.actual &&
      isSelected(compared, pair) &&
      !compared.faults.has(pair.index),
  );
  const forms = await normalize(suite.core, job, differing);
  return { pairs, forms: new Map(differing.map((pair, at) => [pair, forms[at] ?? pair])) };
}
