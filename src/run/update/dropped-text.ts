// Prints any expected text that an update or `--prune` deletes, if it may have been written by hand
// for a `todo` or `skip` case. Such text cannot be generated again.
//
// An update moves that text along with its case if it recognises the case. But if the case was both
// moved and heavily reworded, for example, it seems to have been deleted, and its text is removed.
// Printing the text lets the user put it back.

import { type Candidate, findRenames } from "../../changes/renames.js";
import { orUndefined } from "../../files/errors.js";
import { displayPath } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import { headerFor } from "../../layouts/transcript.js";
import { Judgement } from "../compare/judgement.js";
import { Execution } from "../execute/execution.js";
import { openSuite } from "../execute/open-suite.js";
import { discover } from "../find/discover.js";
import {
  comparisonOf,
  type NewCase,
  type OldEntry,
  type UnmatchedInStage,
  unmatchedIn,
} from "../pairing/unmatched.js";
import type { Pairing, Run } from "../results.js";

export async function noteDroppedText(run: Run, note: Note): Promise<void> {
  const carried = run.results.flatMap((result) => result.carried ?? []);
  const kept = new Set(carried.map(({ from }) => from));
  const written = new Set(run.results.flatMap((result) => result.written));
  const pruned = new Set(run.pruned);
  const isDropped = (entry: OldEntry): boolean =>
    (entry.failure ? written.has(entry.failure) : pruned.has(entry.golden)) &&
    entry.movesTo === undefined &&
    !kept.has(entry);

  for (const unmatched of run.unmatched ?? []) {
    const generated = new Set(unmatched.come.map(({ output }) => output));
    const dropped = unmatched.gone.filter(
      (entry) => isDropped(entry) && !generated.has(entry.output),
    );
    if (dropped.length === 0) continue;
    const marked = await readMarkedTexts(run, unmatched);
    for (const { golden, line, input, output } of maybeHandWritten(
      dropped,
      unmatched,
      marked,
      carried,
    ))
      note(
        `this text is dropped from ${golden}:${line}, and may belong to a todo or skip case; if so, put it in that case's golden:`,
        (input === undefined ? "" : headerFor(input).slice(1)) + output,
      );
  }
}

/**
 * Returns those of one stage's deleted entries that may have belonged to a `todo` or `skip` case.
 * `carried` lists the cases whose old text the update has copied to their new place.
 */
function maybeHandWritten(
  dropped: readonly OldEntry[],
  { come, partners }: UnmatchedInStage,
  { unmatchedElsewhere, withText }: MarkedTexts,
  carried: readonly Pairing[],
): OldEntry[] {
  const served = new Set(carried.map(({ to }) => to));
  const withoutText = [...come, ...unmatchedElsewhere].filter(
    (each) => each.isMarked && !each.hasText && !served.has(each),
  );
  const suspects = new Set(findRenames(dropped, withoutText).values());

  // The user may have merged two copies of a case, and kept the mark. The marked case then has the
  // other copy's recorded output as its text, and the text that is dropped is the right one.
  const paired = new Set(partners.values());
  const unpaired = dropped.filter((entry) => !paired.has(entry));
  for (const [marked, entry] of findRenames(unpaired, withText))
    if (marked.output !== entry.output) suspects.add(entry);

  // If several old entries have the same input, the wrong one may have been matched with the moved
  // case. So treat them all as possibly hand-written.
  const kept = carried.map(({ from }) => from);
  const inputs = new Set([...suspects, ...kept].flatMap(({ input }) => input ?? []));
  for (const entry of dropped)
    if (entry.input !== undefined && inputs.has(entry.input)) suspects.add(entry);

  // If a marked case has no text, or a text that was only guessed, its real text could be any of
  // the deleted entries. Then return them all, except those matched with a moved case.
  const hasGuessed = carried.some(({ from, to }) => partners.has(to) && from.input !== to.input);
  const isUnsure = hasGuessed || withoutText.length > 0;
  return dropped.filter((entry) => suspects.has(entry) || (isUnsure && !paired.has(entry)));
}

/** What the goldens hold for the `todo` and `skip` cases, once the update has been written. */
interface MarkedTexts {
  /**
   * The cases that have no expected text, in the `.dat` files of other stages and in those that
   * this run did not check. A case that seems to have been deleted may have moved there.
   */
  readonly unmatchedElsewhere: NewCase[];
  /** The input and expected text of each `todo` and `skip` case in this stage that has a text. */
  readonly withText: Candidate[];
}

/** Reads each `.dat` that has a `todo` or `skip` case, and its golden. No case is run. */
async function readMarkedTexts(
  { results }: Run,
  { stage, discovery: { core, search } }: UnmatchedInStage,
): Promise<MarkedTexts> {
  const marked: MarkedTexts = { unmatchedElsewhere: [], withText: [] };
  if (stage.isOutputAFile) return marked;
  const checked = new Set(results.map(({ file }) => file));
  const everything = [{ path: stage.root, isFolder: true }];
  // Ignore errors in files and globs outside this run. A run that includes them will report them.
  const found = orUndefined(() => discover(core, everything, search.folders));
  const misnamed = (found?.byLayout ?? [])
    .flatMap(({ withoutStage = [] }) => withoutStage)
    .map((path) => ({ path, stage, core, goldens: [{ path, exists: false }] }));
  for (const suite of [...(found?.suites ?? []), ...misnamed]) {
    if (suite.stage.layout !== stage.layout) continue;
    const open = await openSuite(suite, {}).catch(() => undefined);
    const golden = open?.goldens[0];
    if (!golden || open.marks.size === 0) continue;
    const execution = new Execution(open.job);
    const unrun = { ...open, execution, selection: undefined, ignoreSpace: false };
    const judgement = new Judgement(unrun, golden);

    const wasPaired = suite.stage === stage && checked.has(displayPath(suite.path));
    if (!wasPaired)
      for (const each of unmatchedIn({ judgement, golden: golden.path }).come)
        if (each.isMarked) marked.unmatchedElsewhere.push(each);
    if (suite.stage !== stage) continue;
    for (const { index, removed, expected } of comparisonOf(judgement)?.pairs() ?? []) {
      if (removed || expected === undefined || !open.marks.has(index)) continue;
      const text = open.cases.at(index) ?? "";
      marked.withText.push({ text, output: expected, place: "", needsCloseMatch: true });
    }
  }
  return marked;
}
