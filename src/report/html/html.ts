// One page that holds all it needs. Users' text is in it only as data, which the script shows as text.

import { type Focus, rowsInFocus } from "../../changes/focus.js";
import { isChanged, type Row, type Side } from "../../changes/rows.js";
import { type ChangedCase, viewsOf } from "../../run/changes.js";
import { digestOf } from "../../run/digest.js";
import type { FailedCase } from "../../run/results.js";
import { bySuite, isOk, isUpdatable, type Run } from "../../run/results.js";
import { hasDiff, remarksOn, rowsIn, viewOf } from "../case.js";
import { piecesOf } from "../pieces.js";
import type { Reporter } from "../reporter.js";
import { faultTopics } from "../topics.js";
import { clip, inline, quote, showHidden, visibleLine } from "../visible.js";
import {
  describeProblem,
  describeRun,
  describeUnchecked,
  inputOf,
  ORPHAN_MESSAGE,
  placeOf,
  titleOf,
} from "../wording.js";
import type { PageCase, PageData, PageDiff, PageLine, PageRow, PageTopic } from "./data.js";
import { page } from "./page.js";
import { STYLE } from "./style.js";

const MAX_INPUT_LENGTH = 2000;
/** Once the page has this much text, same lines are kept only near a change. */
const FULL_LENGTH = 8_000_000;
const CONTEXT_LINES = 3;
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** A case on the page, and the failures whose diffs it has. */
type Entry = readonly [PageCase, readonly FailedCase[]];

export const html: Reporter = function* (run, { suggest, command }) {
  const { topics, entries, topicsByKey } = contentsOf(run);
  const [summary, view, digest] = [describeRun(run), viewOf(run), digestOf(run)];
  const canAccept = entries.some(([{ isReadOnly }, views]) => !isReadOnly && views.length > 0);
  const accept = command === "regtest" && canAccept ? suggest(["--accept"]) : "";
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${command}: ${summary}</title>
<style>${STYLE}</style>
<header>
  <h1 class="${isOk(run) ? "passed" : "failed"}">${summary}</h1>
  <input id="search" type="search" placeholder="Search  ( / )" aria-label="Search">
  <button id="theme" type="button">Light or dark</button>
</header>
<nav aria-label="Kinds of change">
  <label><input id="rest" type="checkbox"><span>only what does not repeat</span><b id="rest-count"></b></label>
  <div id="topics"></div>
  <div id="accepting" hidden><p id="accepted"></p><code id="accept" tabindex="0"></code></div>
  <p class="keys"><kbd>j</kbd> <kbd>k</kbd> next and previous case<br><kbd>1</kbd> to <kbd>9</kbd> tick a kind, <kbd>0</kbd> none<br><kbd>r</kbd> only what does not repeat<br><kbd>o</kbd> unfold the case<br><kbd>t</kbd> light or dark</p>
</nav>
<main><p id="count" role="status"></p><div id="cases"></div><button id="more" type="button" hidden>Show more</button></main>
<noscript>This report needs JavaScript.</noscript>`;
  yield dataElement("data", {
    accept,
    acceptVerb: run.diff ? "leaves out" : "updates",
    topics,
    cases: entries.map(([each]) => each),
  } satisfies PageData);

  let length = 0;
  for (const [at, [each, views]] of entries.entries()) {
    const diffs = views
      .filter(({ failure }) => hasDiff(failure))
      .map(
        ({ result, failure }): PageDiff => ({
          golden: inline(result.golden),
          rows: pageRows(
            rowsIn(failure, view),
            topicsByKey,
            length < FULL_LENGTH,
            each.hasRest ? digest.isLeft : undefined,
          ),
        }),
      );
    const element = dataElement(`diff-${at}`, diffs);
    length += element.length;
    yield element;
  }
  yield `<script>(${page})()</script>\n</html>`;
};

/** With no `<` in it, nothing can end the element. */
function dataElement(id: string, value: unknown): string {
  return `<script type="application/json" id="${id}">${quote(value).replaceAll("<", "\\u003c")}</script>`;
}

/** The cases come in the order of their rarest kind. */
function contentsOf(run: Run): {
  topics: PageTopic[];
  entries: Entry[];
  topicsByKey: Map<string, number>;
} {
  const { rare, repeating, rest } = digestOf(run);
  const [kinds, faults] = [[...rare, ...repeating], faultTopics(run)];
  const topics: PageTopic[] = [
    ...kinds.map((kind) => ({
      id: kind.id,
      title: titleOf(kind),
      unchecked: describeUnchecked(kind),
      count: kind.cases.length,
    })),
    ...faults.map(({ title, cases }) => ({ title, count: cases.length })),
  ];
  const topicsByKey = new Map(
    kinds.flatMap(({ ladders }, at) => ladders.map(({ key }) => [key, at])),
  );
  const withRest = new Set(rest);
  const locked = new Set(
    bySuite(run.results)
      .filter((suite) => !isUpdatable(suite))
      .flat(),
  );
  const caseOf = ({ result, failure }: FailedCase, own: number[], hasRest = true): PageCase => ({
    place: inline(placeOf(failure)),
    about: inline([failure.name, result.stage].filter(Boolean).join(" · ")),
    topics: own,
    hasRest,
    input: showHidden(clip(inputOf(failure), MAX_INPUT_LENGTH).replace(/\r\n/g, "\n").trimEnd()),
    remarks: showHidden([remarksOn(failure), result.blocked?.why].filter(Boolean).join("\n")),
    ...((locked.has(result) || failure.readOnly) && { isReadOnly: true }),
  });

  const changed = new Set<ChangedCase>(kinds.flatMap(({ cases }) => cases));
  const entries: Entry[] = [
    ...faults.flatMap(({ cases }, at) =>
      cases.map((each): Entry => [caseOf(each, [kinds.length + at]), [each]]),
    ),
    ...Array.from(changed, (each): Entry => {
      const own = new Set(each.ladders.flatMap(({ key }) => topicsByKey.get(key) ?? []));
      const sorted = [...own].sort((a, b) => a - b);
      return [caseOf(each, sorted, withRest.has(each)), viewsOf(each)];
    }),
  ];
  const problems = [
    ...run.results.map((result) => [result.file, describeProblem(result)] as const),
    ...run.orphans.map((orphan) => [orphan, ORPHAN_MESSAGE] as const),
  ];
  const count = entries.length;
  for (const [file, problem] of problems) {
    if (problem)
      entries.push([
        {
          place: inline(file),
          about: "",
          topics: [topics.length],
          hasRest: true,
          input: "",
          remarks: showHidden(problem),
        },
        [],
      ]);
  }
  if (entries.length > count)
    topics.push({ title: "errors, missing goldens and orphans", count: entries.length - count });
  return { topics, entries, topicsByKey };
}

function pageRows(
  rows: readonly Row[],
  topics: ReadonlyMap<string, number>,
  keepsAll: boolean,
  isLeft: Focus | undefined,
): PageRow[] {
  const lineOf = (side: Side | undefined): PageLine | null =>
    side
      ? piecesOf(side.text, side.marks).map(({ text, ladder }) =>
          ladder ? [text, topics.get(ladder.key) ?? -1] : text,
        )
      : null;
  const result: PageRow[] = [];
  const inRest = isLeft ? rowsInFocus(rows, isLeft) : [];
  for (const [at, row] of rows.entries()) {
    const [old, fresh, last] = [row.old?.number ?? 0, row.fresh?.number ?? 0, result.at(-1)];
    if (isChanged(row))
      result.push([old, fresh, lineOf(row.old), lineOf(row.fresh), inRest[at] ? 1 : 0]);
    else if (
      keepsAll ||
      rows.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1).some(isChanged)
    )
      result.push([old, fresh, visibleLine(row.old?.text ?? "")]);
    else if (typeof last === "number") result[result.length - 1] = last + 1;
    else result.push(1);
  }
  return result;
}
