// A diff of only some of its edits. A line that has none of those is context, or is left out.

import type { Edit } from "./ladder.js";
import { isChanged, type Mark, type Row, type Side } from "./rows.js";

export type Focus = (edit: Edit) => boolean;

/** Where none of those edits shows on a changed line, it is the whole diff. */
export function focused(rows: readonly Row[], focus: Focus): readonly Row[] {
  const shown = rowsInFocus(rows, focus);
  if (!shown.includes(true)) return rows;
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
  const marksOf = ({ old, fresh }: Row): Mark[] => [...(old?.marks ?? []), ...(fresh?.marks ?? [])];
  const isWanted = (row: Row): boolean =>
    marksOf(row).some((mark) => focus(mark.edit) && isOn(row, mark));
  const shown = rows.map((row) => isChanged(row) && isWanted(row));

  // An empty line that comes or goes beside an edit has no mark of its own.
  const isBare = (row: Row | undefined): boolean =>
    !!row && !(row.old && row.fresh) && marksOf(row).every(({ range }) => range[0] === range[1]);
  for (const [at, row] of rows.entries()) {
    if (!marksOf(row).some(({ edit }) => focus(edit))) continue;
    for (const step of [-1, 1])
      for (let next = at + step; isBare(rows[next]) && !shown[next]; next += step)
        shown[next] = true;
  }
  return shown;
}

/** Lines that come or go leave a mark at the end of the line before, which may have changed for another reason. */
function isOn({ old, fresh }: Row, { range: [start, end], edit }: Mark): boolean {
  return start < end || !old || !fresh || (edit.from === edit.fromEnd && edit.to === edit.toEnd);
}
