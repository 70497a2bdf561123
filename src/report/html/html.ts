// The `html` reporter: writes one self-contained page, with its styles, data and script inline.
// Text from the user's tests is embedded only as JSON, and the script (`page.ts`) inserts it as
// text nodes, so it is never interpreted as HTML.

import { blocksInFocus, type Focus } from "../../changes/focus.js";
import type { Block, Row, Side } from "../../changes/rows.js";
import { type ChangedCase, viewsOf } from "../../kinds/changes.js";
import { digestOf } from "../../kinds/digest.js";
import { type FailedCase, isOk, type Run, updatableIn } from "../../run/results.js";
import { blocksToDraw, cardOf, hasDiff, lensOf, placeIn, remarksOn } from "../card.js";
import { examplesOf, focusOn, listedKinds } from "../kinds.js";
import { faultGroupsOf } from "../outline.js";
import { piecesOf } from "../pieces.js";
import type { Reporter } from "../reporter.js";
import { describeRun } from "../summary.js";
import { clip, inline, quote, showHidden, visibleLine } from "../visible.js";
import {
  describeOrphan,
  describeProblem,
  describeUnchecked,
  inputOf,
  placeOf,
  titleOf,
} from "../wording.js";
import type { PageCase, PageData, PageDiff, PageLine, PageRow, PageTopic } from "./data.js";
import { page } from "./page.js";
import { STYLE } from "./style.js";

const MAX_INPUT_LENGTH = 2000;
/**
 * Once the page has this many characters of diffs, later diffs keep only the unchanged lines that
 * are near a change.
 */
const FULL_LENGTH = 8_000_000;
const CONTEXT_LINES = 3;
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const PROBLEMS = "errors, missing goldens and orphans";

/**
 * One case on the page: its data, the failures to draw as diffs, and an optional filter. The filter
 * selects the edits that are visible when the page opens. The others are collapsed.
 */
type Entry = readonly [PageCase, readonly FailedCase[], Focus?];

const WORDS: Readonly<Record<"run" | "diff", PageData["words"]>> = {
  run: {
    item: "failure",
    none: "Nothing has failed.",
    left: "the expected text",
    right: "the output",
    accepts: "updates",
  },
  diff: {
    item: "file",
    none: "No file differs.",
    left: "its old text",
    right: "its new text",
    accepts: "leaves out",
  },
};

export const html: Reporter = function* (run, { suggest, command }) {
  const { topics, entries, topicsByKey } = contentsOf(run);
  const [summary, view] = [describeRun(run), lensOf(run)];
  const words = run.diff ? WORDS.diff : WORDS.run;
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
  <h1 class="${isOk(run) ? "green" : "red"}">${summary}</h1>
  <input id="search" type="search" placeholder="Search  ( / )" aria-label="Search">
  <button id="theme" type="button">Light or dark</button>
</header>
<nav aria-label="Kinds of change">
  <label><input id="once" type="checkbox" checked><span>show repeating changes once</span></label>
  <div id="topics"></div>
  <div id="accepting" hidden><p id="accepted"></p><code id="accept" tabindex="0"></code></div>
  <p class="keys"><kbd>j</kbd> <kbd>k</kbd> next and previous case<br><kbd>1</kbd> to <kbd>9</kbd> tick a kind, <kbd>0</kbd> none<br><kbd>r</kbd> show or hide the repeats<br><kbd>o</kbd> unfold the case<br><kbd>t</kbd> light or dark</p>
</nav>
<main><p id="count" role="status"></p><div id="cases"></div><button id="more" type="button" hidden>Show more</button></main>
<noscript>This report needs JavaScript.</noscript>`;
  yield dataElement("data", {
    accept,
    words,
    topics,
    cases: entries.map(([each]) => each),
  } satisfies PageData);

  let length = 0;
  for (const [at, [, views, focus]] of entries.entries()) {
    const diffs = views
      .filter(({ failure }) => hasDiff(failure))
      .map(({ result, failure }): PageDiff => {
        const blocks = blocksToDraw(failure, view.ignoreSpace);
        const rows = pageRows(blocks, topicsByKey, length < FULL_LENGTH, focus);
        // If the expected text is in the test file itself, do not repeat the path from the heading.
        const golden = result.golden === failure.file ? words.left : inline(result.golden);
        return {
          golden,
          isNumbered: !!cardOf([{ result, failure }], view).parts[0]?.isNumbered,
          rows,
        };
      });
    const element = dataElement(`diff-${at}`, diffs);
    length += element.length;
    yield element;
  }
  yield `<script>(${page})()</script>\n</html>`;
};

/**
 * Embeds a value as JSON in a `<script>` element. Every `<` is escaped, so that text in the value
 * cannot close the element.
 */
function dataElement(id: string, value: unknown): string {
  return `<script type="application/json" id="${id}">${quote(value).replaceAll("<", "\\u003c")}</script>`;
}

/**
 * Collects the page's sidebar items (`topics`) and cases (`entries`). The cases that the terminal
 * report shows come first, in the same order. The other cases follow. `topicsByKey` finds the
 * sidebar item for an edit: it maps `edit.ladder.key` to an index in `topics`.
 */
function contentsOf(run: Run): {
  topics: PageTopic[];
  entries: Entry[];
  topicsByKey: Map<string, number>;
} {
  const digest = digestOf(run);
  const { rare, repeating, rest, isLone, isLeft } = digest;
  const listed = new Set(listedKinds(digest));
  const [kinds, faults] = [[...new Set([...listed, ...rare])], faultGroupsOf(run)];
  const topics: PageTopic[] = [
    ...kinds.map((kind) => ({
      id: kind.id,
      title: titleOf(kind),
      unchecked: describeUnchecked(kind),
      count: kind.cases.length,
      isListed: listed.has(kind),
    })),
    ...faults.map(({ title, cases }) => ({ title, count: cases.length, isListed: true })),
  ];
  const topicsByKey = new Map(
    kinds.flatMap(({ ladders }, at) => ladders.map(({ key }) => [key, at])),
  );
  const updatable = updatableIn(run);
  const caseOf = (
    { result, failure }: FailedCase,
    own: number[],
    role: PageCase["role"],
    focus?: Focus,
  ): PageCase => ({
    place: inline(placeOf(placeIn(failure, { ignoreSpace: run.ignoreSpace, focus }))),
    about: inline([failure.name, result.stage].filter(Boolean).join(" · ")),
    topics: own,
    role,
    input: showHidden(clip(inputOf(failure), MAX_INPUT_LENGTH).replace(/\r\n/g, "\n").trimEnd()),
    remarks: showHidden([remarksOn(failure, true), result.refusal?.why].filter(Boolean).join("\n")),
    ...((!updatable.has(result) || failure.readOnly) && { isReadOnly: true }),
  });

  const entryOf = (changed: ChangedCase, role: PageCase["role"], focus?: Focus): Entry => {
    const own = new Set(changed.ladders.flatMap(({ key }) => topicsByKey.get(key) ?? []));
    const inOrder = [...own].sort((a, b) => a - b);
    return [caseOf(changed, inOrder, role, focus), viewsOf(changed), focus];
  };
  const examples = examplesOf(repeating, run.ignoreSpace).map((example): Entry => {
    const own = example.kinds.map((kind) => kinds.indexOf(kind));
    const focus = focusOn(example);
    const card = caseOf(example.changed, own, "example", focus);
    const remarks = [card.remarks, example.warning].filter(Boolean).join("\n");
    return [{ ...card, remarks }, [example.changed], focus];
  });
  const others = rest.map((changed) => entryOf(changed, "rest", isLeft));
  const repeats = new Set(repeating.flatMap(({ cases }) => cases));
  for (const changed of rest) repeats.delete(changed);
  const entries: Entry[] = [
    ...faults.flatMap(({ cases }, at) =>
      cases.map((each): Entry => [caseOf(each, [kinds.length + at], "rest"), [each]]),
    ),
    ...(isLone ? [...others, ...examples] : [...examples, ...others]),
    ...Array.from(repeats, (changed) => entryOf(changed, "repeat")),
  ];
  const problems = problemsOf(run);
  for (const { file, problem } of problems) {
    const texts = { place: inline(file), about: "", input: "", remarks: showHidden(problem) };
    entries.push([{ ...texts, topics: [topics.length], role: "rest" }, []]);
  }
  if (problems.length > 0) topics.push({ title: PROBLEMS, count: problems.length, isListed: true });
  return { topics, entries, topicsByKey };
}

function problemsOf({ results, orphans }: Run): { file: string; problem: string }[] {
  return [
    ...results.map((result) => ({ file: result.file, problem: describeProblem(result) ?? "" })),
    ...orphans.map((orphan) => ({ file: orphan.path, problem: describeOrphan(orphan) })),
  ].filter(({ problem }) => problem !== "");
}

function pageRows(
  blocks: readonly Block[],
  topics: ReadonlyMap<string, number>,
  keepsAll: boolean,
  focus: Focus | undefined,
): PageRow[] {
  const lineOf = (side: Side | undefined): PageLine | null =>
    side
      ? piecesOf(side.text, side.highlights).map(({ text, ladder }) =>
          ladder ? [text, topics.get(ladder.key) ?? -1] : text,
        )
      : null;
  const result: PageRow[] = [];
  const rows = blocks.flatMap((block) => block.rows);
  const shown = focus ? blocksInFocus(blocks, focus) : [];
  const inFocus = blocks.flatMap((block, at) => block.rows.map(() => shown[at]));
  const around = (at: number): Row[] =>
    rows.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1);
  for (const [at, row] of rows.entries()) {
    const [old, fresh, last] = [row.old?.number ?? 0, row.fresh?.number ?? 0, result.at(-1)];
    if (row.isChanged)
      result.push([old, fresh, lineOf(row.old), lineOf(row.fresh), inFocus[at] ? 1 : 0]);
    else if (keepsAll || around(at).some(({ isChanged }) => isChanged))
      result.push([old, fresh, visibleLine(row.fresh?.text ?? "")]);
    else if (typeof last === "number") result[result.length - 1] = last + 1;
    else result.push(1);
  }
  return result;
}
