// The `html` reporter: writes one self-contained page, with its styles, data and script inline.
// Text from the user's tests is embedded only as JSON, and the script inserts it as text nodes, so
// it is never interpreted as HTML.
//
// The script is the source text of the functions in `browser/`. So each of those may use only its
// own body and its arguments, and may import only types.

import { blocksInFocus, type Focus } from "../../changes/focus.js";
import type { Block, Row, Side } from "../../changes/rows.js";
import { isOk } from "../../run/results.js";
import { blocksToDraw, hasDiff } from "../card.js";
import { outlineOf } from "../outline.js";
import { piecesOf } from "../pieces.js";
import type { Reporter } from "../reporter.js";
import { clip, inline, quote, showHidden, visibleLine } from "../visible.js";
import { describeKept, numeral } from "../wording.js";
import { diffTools } from "./browser/diff.js";
import { domTools } from "./browser/dom.js";
import { listenToKeys } from "./browser/keys.js";
import { page } from "./browser/page.js";
import { textTools } from "./browser/text.js";
import { entriesOf, overviewOf, type PageEntry, sidebarOf } from "./contents.js";
import type { PageCase, PageData, PageDiff, PageLine, PageRow } from "./data.js";
import { STYLE } from "./style.js";

/**
 * Once the page has this many characters of inputs and diffs, later inputs are cut shorter, and
 * later diffs keep only the unchanged lines that are near a change.
 */
const FULL_LENGTH = 8_000_000;
const INPUT_LENGTH = { before: 100_000, after: 2000 };
const CONTEXT_LINES = 3;
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const SCRIPTS: Parameters<typeof page> = [domTools, textTools, diffTools, listenToKeys];

const WORDS: Readonly<Record<"run" | "diff", PageData["words"]>> = {
  run: {
    item: "failure",
    none: "No case has failed.",
    left: "the expected text",
    right: "the output",
    accepts: "updates",
    unit: "case",
  },
  diff: {
    item: "file",
    none: "No file differs.",
    left: "its old text",
    right: "its new text",
    accepts: "leaves out",
    unit: "file",
  },
};

export const html: Reporter = function* (run, context) {
  const { command, suggest } = context;
  const outline = outlineOf(run, { ...context, isFull: true });
  const { summary, lens, kinds } = outline;
  const words = run.diff ? WORDS.diff : WORDS.run;
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${command}: ${summary}</title>
<style>${STYLE}</style>
<header>
  <h1 class="${isOk(run) ? "green" : "red"}">${summary}</h1>
  <input id="search" type="search" placeholder="Search  ( / )" aria-label="Search" autocomplete="off">
  <button id="theme" type="button">Light or dark</button>
</header>
<nav aria-label="Kinds of change">
  <label><input id="once" type="checkbox" autocomplete="off"><span>show repeating changes once</span></label>
  <div id="topics"></div>
  <div id="accepting" hidden><p id="accepted"></p><code id="accept" tabindex="0"></code></div>
  <p class="keys"><kbd>j</kbd> <kbd>k</kbd> next and previous case<br><kbd>1</kbd> to <kbd>9</kbd> tick a kind, <kbd>0</kbd> none<br><kbd>r</kbd> show or hide the repeats<br><kbd>o</kbd> unfold the case<br><kbd>t</kbd> light or dark</p>
</nav>
<main><section id="overview" aria-label="Stages, files and next steps"></section><p id="count" role="status"></p><div id="cases"></div><button id="more" type="button" hidden>Show more</button></main>
<noscript>This report needs JavaScript.</noscript>`;

  const topicsByKey = new Map(
    kinds.flatMap(({ kind }, at) => kind.ladders.map(({ key }) => [key, at])),
  );
  const cases: PageCase[] = [];
  let length = 0;
  for (const entry of entriesOf(outline, run)) {
    const hasRoom = length < FULL_LENGTH;
    const diffs = entry.card.parts.map(({ failure, golden, remarks, isNumbered }): PageDiff => {
      const blocks = hasDiff(failure) ? blocksToDraw(failure, lens.ignoreSpace) : [];
      return {
        golden: inline(golden),
        remarks: shownLines(remarks),
        isNumbered,
        isHex: failure.binary,
        rows: pageRows(blocks, topicsByKey, hasRoom, [lens.focus, entry.focus]),
      };
    });
    const element = dataElement(`diff-${cases.length}`, diffs);
    cases.push(pageCase(entry, hasRoom ? INPUT_LENGTH.before : INPUT_LENGTH.after));
    length += element.length + (cases.at(-1)?.input?.length ?? 0);
    yield element;
  }
  // The command also runs what `--bail` left unchecked, and any other stage that shares a golden.
  const mayWriteMore = run.unchecked > 0 || run.results.some(({ refusal }) => refusal);
  const canAccept = command === "regtest" && cases.some(({ write }) => write !== undefined);
  yield dataElement("data", {
    accept: canAccept ? suggest(["--accept"]) : "",
    words: mayWriteMore ? { ...words, accepts: `${words.accepts} at least` } : words,
    notices: outline.notices,
    overview: overviewOf(outline, command === "memtest"),
    steps: outline.steps,
    ...sidebarOf(outline, cases),
    cases,
  } satisfies PageData);
  yield `<script>(${page})(${SCRIPTS.join(",")})</script>\n</html>`;
};

/**
 * Embeds a value as JSON in a `<script>` element. Every `<` is escaped, so that text in the value
 * cannot close the element.
 */
function dataElement(id: string, value: unknown): string {
  return `<script type="application/json" id="${id}">${quote(value).replaceAll("<", "\\u003c")}</script>`;
}

function shownLines(text = ""): string | undefined {
  return showHidden(text.replaceAll("\r\n", "\n").trimEnd()) || undefined;
}

function pageCase(entry: PageEntry, inputLength: number): PageCase {
  const { role, topics, write, label, card, warning, values = [], also } = entry;
  const more = also ? also.count - also.places.length : 0;
  const notes = [
    card.tmp && describeKept(card.tmp),
    warning && `◀ ${warning}`,
    ...values.flatMap(({ rarest, others }) => [
      ...rarest.map(({ times, text, place }) => `${times}: ${text}  ${place}`),
      others().join("  ¦  ").replace(/^./s, "and: $&"),
    ]),
    also?.places[0] && `also ${also.places.join(", ")}${more ? ` and ${numeral(more)} more` : ""}`,
  ];
  return {
    role,
    topics,
    write,
    place: inline(card.place),
    about: inline([card.name, card.stage].filter(Boolean).join(" · ")),
    label: shownLines(label),
    input: shownLines(clip(card.input ?? "", inputLength)),
    command: shownLines(card.command),
    notes: shownLines(notes.flatMap((note) => (note ? inline(note) : [])).join("\n")),
  };
}

/** `focuses` has two filters of edits. A row's rank is how many of them select the row. */
function pageRows(
  blocks: readonly Block[],
  topics: ReadonlyMap<string, number>,
  keepsAll: boolean,
  focuses: readonly (Focus | undefined)[],
): PageRow[] {
  const lineOf = (side: Side | undefined): PageLine | null =>
    side
      ? piecesOf(side.text, side.highlights).map(({ text, ladder }) =>
          ladder ? [text, topics.get(ladder.key) ?? -1] : text,
        )
      : null;
  const result: PageRow[] = [];
  const rows = blocks.flatMap((block) => block.rows);
  const shown = focuses.map((focus) => focus && blocksInFocus(blocks, focus));
  const rankOf = (at: number): number => shown.filter((each) => each?.[at] ?? true).length;
  const ranks = blocks.flatMap((block, at) => block.rows.map(() => rankOf(at)));
  const around = (at: number): Row[] =>
    rows.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1);
  for (const [at, row] of rows.entries()) {
    const [old, fresh, last] = [row.old?.number ?? 0, row.fresh?.number ?? 0, result.at(-1)];
    if (row.isChanged)
      result.push([old, fresh, lineOf(row.old), lineOf(row.fresh), ranks[at] ?? 0]);
    else if (keepsAll || around(at).some(({ isChanged }) => isChanged))
      result.push([old, fresh, visibleLine(row.fresh?.text ?? "")]);
    else if (typeof last === "number") result[result.length - 1] = last + 1;
    else result.push(1);
  }
  return result;
}
