// Runs in the browser. Draws a case's diffs, with the rows that the reader is not after folded.

import type { Filter, PageData, PageDiff, PageLine, PageRow } from "../data.js";
import type { Child, Dom } from "./dom.js";
import type { Text } from "./text.js";

/** Two columns, one column, or one column whose lines neither wrap nor fold. Also a CSS class. */
type Layout = "split" | "stacked" | "stacked aligned";

export function diffTools(
  { counted, element, fold, paged }: Dom,
  { isMatch, textOf, hasCarets, drawLine, drawText, drawBlock }: Text,
  filter: Filter,
  words: PageData["words"],
) {
  const CONTEXT_LINES = 2;
  const GOLDENS_AT_ONCE = 10;
  const ROWS_AT_ONCE = 200;
  const narrow = matchMedia("(max-width: 1000px)");

  const isChanged = (row: PageRow) => typeof row !== "number" && row.length === 5;
  const linesOf = (row: PageRow): PageLine[] =>
    typeof row === "number" ? [] : row.length === 3 ? [[row[2]]] : [row[2] ?? [], row[3] ?? []];
  const textsOf = (row: PageRow): string[] => linesOf(row).map(textOf);
  const textIn = ({ golden, remarks, rows }: PageDiff): string =>
    [golden, remarks, ...rows.flatMap(textsOf)].join("\n");

  /** `kinds` has the kinds of change to highlight. If it is empty, all are highlighted. */
  function drawRow(row: PageRow, kinds: ReadonlySet<number>, layout: Layout): HTMLElement {
    if (typeof row === "number")
      return element("tr", "", element("td", "gap", `${counted(row, "unchanged line")} left out`));
    const drawSide = (side: 0 | 1, line: PageLine | null): HTMLElement[] => {
      const wrap = (topic: number, content: Child[]): HTMLElement =>
        element(side ? "ins" : "del", kinds.size === 0 || kinds.has(topic) ? "" : "other", content);
      const color = line && row.length === 5 ? (side ? "is" : "was") : "";
      const number = element("td", "number", String(row[side] || ""));
      return [
        number,
        element("td", color, drawLine(line ?? [], wrap, layout !== "stacked aligned")),
      ];
    };
    const [was, is] = row.length === 3 ? [[row[2]], [row[2]]] : [row[2], row[3]];
    if (layout !== "split") return element("tr", "", is ? drawSide(1, is) : drawSide(0, was));
    return element("tr", "", drawSide(0, was), drawSide(1, is));
  }

  /** Rearranges rows for one column: in each run of changes, the old lines and then the new. */
  function stacked(rows: readonly PageRow[]): PageRow[] {
    const runs: [old: PageRow[], fresh: PageRow[]][] = [[[], []]];
    for (const row of rows) {
      const [old, fresh] = runs.at(-1) ?? [];
      if (!isChanged(row)) runs.push([[row], []]);
      if (isChanged(row) && row[2]) old?.push([row[0], 0, row[2], null, row[4]]);
      if (isChanged(row) && row[3]) fresh?.push([0, row[1], null, row[3], row[4]]);
    }
    return runs.flatMap((run) => run.flat());
  }

  /** Draws the rows near a match of the search or a change that `isWanted`, and folds the others. */
  function drawRows(
    rows: readonly PageRow[],
    isWanted: (row: PageRow) => boolean,
    draw: (row: PageRow) => HTMLElement,
  ): Child[] {
    const shown = rows.map(() => false);
    const isFound = (row: PageRow): boolean => !!filter.query && textsOf(row).some(isMatch);
    for (const test of [isFound, rows.some(isWanted) ? isWanted : isChanged])
      for (const at of rows.flatMap((row, at) => (test(row) ? at : [])).slice(0, ROWS_AT_ONCE))
        shown.fill(true, Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1);
    const starts = shown.flatMap((isShown, at) => (isShown === shown[at - 1] ? [] : at));
    return starts.flatMap((start, at) => {
      const run = rows.slice(start, starts[at + 1]);
      // The browser lays out a `lazy` group of rows only when it comes into view.
      const drawRun = (): HTMLElement[] =>
        Array.from({ length: Math.ceil(run.length / ROWS_AT_ONCE) }, (_, n) => {
          const group = run.slice(n * ROWS_AT_ONCE, (n + 1) * ROWS_AT_ONCE);
          return element("tbody", n > 0 && !shown[start] ? "lazy" : "", group.map(draw));
        });
      if (shown[start] || run.length === 1) return drawRun();
      const changed = run.filter(isChanged).length;
      const lines = run.reduce<number>((sum, row) => sum + (typeof row === "number" ? row : 1), 0);
      const label = changed
        ? `${counted(lines, "line")}, ${changed.toLocaleString("en")} with other changes`
        : counted(lines, "unchanged line");
      return fold(`⋯ ${label}`, drawRun);
    });
  }

  /**
   * Draws a case's diffs. `kinds` has those of the case's kinds of change that the reader has ticked
   * or searched for. The goldens that have nothing of interest are folded.
   */
  function drawDiffs(diffs: readonly PageDiff[], kinds: ReadonlySet<number>): Child[] {
    const hasKind = (line: PageLine): boolean =>
      line.some((piece) => typeof piece !== "string" && kinds.has(piece[1]));
    const leastRank = filter.isDigest ? 2 : 1;
    const isWanted = (row: PageRow): boolean =>
      isChanged(row) && (kinds.size > 0 ? linesOf(row).some(hasKind) : row[4] >= leastRank);
    const drawDiff = ({ golden, remarks, isNumbered, isHex, rows }: PageDiff): HTMLElement => {
      const isAligned = isHex || rows.some((row) => textsOf(row).some(hasCarets));
      const layout = isAligned ? "stacked aligned" : narrow.matches ? "stacked" : "split";
      const isStacked = layout !== "split";
      const [old, fresh] = [golden || words.left, words.right];
      const sides = isStacked
        ? `− ${old}, + ${fresh}`
        : `${old} on the left, ${fresh} on the right`;
      const draw = (row: PageRow): HTMLElement => drawRow(row, kinds, layout);
      const body = drawRows(isStacked ? stacked(rows) : rows, isWanted, draw);
      const caption = element("caption", "", drawText(rows.length > 0 ? sides : golden));
      const table = element("table", isNumbered ? layout : `${layout} unnumbered`, caption, body);
      return element("div", "", drawBlock("remarks", remarks), golden || rows[0] ? table : []);
    };
    const tests: ((diff: PageDiff) => boolean)[] = [
      (diff) => !!filter.query && isMatch(textIn(diff)),
      ({ rows }) => rows.some(isWanted) || !rows.some(isChanged),
    ];
    const first = tests.map((test) => diffs.filter(test)).find(({ length }) => length) ?? diffs;
    const count = Math.min(first.length, GOLDENS_AT_ONCE);
    const describe = (count: number): string => counted(count, "more golden");
    return paged([...new Set([...first, ...diffs])], count, describe, drawDiff);
  }

  return { narrow, textIn, drawDiffs };
}
