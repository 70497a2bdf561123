// A diff of only some of its edits. A line that has none of those is context, or is left out.

import type { Edit } from "./ladder.js";
import { isChanged, type Mark, type Row, type Side } from "./rows.js";

export type Focus = (edit: Edit) => boolean;

/** In a stretch that is rewritten, so few other lines between two that are shown are shown too. */
const MAX_GAP = 3;

/** Where none of those edits shows on a changed line, it is the whole diff. */
export function focused(given: readonly Row[], focus: Focus): readonly Row[] {
  const rows = given.flatMap((row) =>
    areStrangers(row)
      ? [
          { ...row, fresh: undefined },
          { ...row, old: undefined },
        ]
      : row,
  );
  const shown = rowsInFocus(rows, focus);
  if (!shown.includes(true)) return given;
  const narrowed = (side: Side | undefined): Side | undefined =>
    side && { ...side, marks: side.marks.filter(({ edit }) => focus(edit)) };
  let oldNumber = 0;
  return rows.flatMap((row, at): Row | [] => {
    const { old, fresh } = row;
    oldNumber = old?.number ?? oldNumber;
    if (!isChanged(row)) return row;
    if (shown[at]) return { old: narrowed(old), fresh: narrowed(fresh) };
    return fresh ? { old: { ...fresh, number: old?.number ?? oldNumber + 1 }, fresh } : [];
  });
}

/** For each row, whether it has changed by such an edit. */
export function rowsInFocus(rows: readonly Row[], focus: Focus): boolean[] {
  const shown = rows.map(
    (row) => isChanged(row) && marksOf(row).some((mark) => focus(mark.edit) && isOn(row, mark)),
  );
  for (const [at, row] of rows.entries()) {
    if (!marksOf(row).some(({ edit }) => focus(edit))) continue;
    for (const step of [-1, 1])
      for (let next = at + step; !shown[next] && isLoose(rows[next]); next += step)
        shown[next] = true;
  }

  showTheUnseen(rows, focus, shown);

  let last = -Infinity;
  for (const [at, row] of rows.entries()) {
    if (!isChanged(row)) last = -Infinity;
    if (!shown[at] || (row.old && row.fresh)) continue;
    if (at - last <= MAX_GAP + 1) shown.fill(true, last, at);
    last = at;
  }
  return shown;
}

/** However its lines are paired, no edit is left out: the changed rows at its marks stand for it. */
function showTheUnseen(rows: readonly Row[], focus: Focus, shown: boolean[]): void {
  const near = (at: number): number[] => [at - 1, at, at + 1];
  const seen = new Set(
    rows.flatMap((row, at) =>
      shown[at] || shown[at + 1] ? marksOf(row).map(({ edit }) => edit) : [],
    ),
  );
  for (const [at, row] of rows.entries()) {
    if (marksOf(row).every(({ edit }) => !focus(edit) || seen.has(edit))) continue;
    for (const next of near(at)) {
      const other = rows[next];
      if (other && isChanged(other)) shown[next] = true;
    }
  }
}

function marksOf({ old, fresh }: Row): Mark[] {
  return [...(old?.marks ?? []), ...(fresh?.marks ?? [])];
}

/** Lines that come or go leave a mark at the end of the line before, which may have changed for another reason. */
function isOn({ old, fresh }: Row, { range: [start, end], edit }: Mark): boolean {
  return start < end || !old || !fresh || (edit.from === edit.fromEnd && edit.to === edit.toEnd);
}

/** A line with no partner that no edit has made or taken away: an empty one, or half of one that has changed. */
function isLoose(row: Row | undefined): boolean {
  if (!row || (row.old && row.fresh)) return false;
  const { text = "", marks = [] } = row.old ?? row.fresh ?? {};
  let unmarked = text;
  for (const { range } of marks.toReversed())
    unmarked = unmarked.slice(0, range[0]) + unmarked.slice(range[1]);
  return unmarked === text || /\w/.test(unmarked);
}

/** Two lines that only stand side by side, and have no edit in common. */
function areStrangers(row: Row): boolean {
  const [old = [], fresh = []] = [row.old?.marks, row.fresh?.marks];
  const isWhole = (side: Side | undefined): boolean =>
    !!side?.marks.length && !isLoose({ old: side, fresh: undefined });
  return (
    isChanged(row) &&
    isWhole(row.old) &&
    isWhole(row.fresh) &&
    !old.some(({ edit }) => fresh.some((mark) => mark.edit === edit))
  );
}
