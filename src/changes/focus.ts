// Narrows a diff to some of its edits, such as those of one kind of change. The edits to show are
// said to be in focus.
//
// The diff comes as blocks: groups of rows that are shown or hidden together (see rows.ts). A block
// with no edit in focus is displayed as unchanged context, using its new text. For example, if only
// the edit `jl → jle` is in focus, a line where `load` became `ld` is shown as an unchanged `ld`.

import type { Edit } from "./ladder.js";
import type { Block, Row, Side } from "./rows.js";

export type Focus = (edit: Edit) => boolean;

/**
 * Returns the rows of the diff, with only the edits that `focus` selects shown as changes. If that
 * would leave no changed line to show, returns the whole diff instead.
 */
export function focused(blocks: readonly Block[], focus: Focus = () => true): Row[] {
  const shown = blocksInFocus(blocks, focus);
  if (!blocks.some((block, at) => shown[at] && hasChanged(block)))
    return blocks.flatMap(({ rows }) => rows);
  const narrowed = (side: Side | undefined): Side | undefined =>
    side && { ...side, highlights: side.highlights.filter(({ edit }) => focus(edit)) };
  return blocks.flatMap(({ rows }, at): Row[] =>
    shown[at]
      ? rows.map((row) => ({ ...row, old: narrowed(row.old), fresh: narrowed(row.fresh) }))
      : rows.filter(({ fresh }) => fresh).map((row) => ({ ...row, isChanged: false })),
  );
}

/**
 * Returns, for each block (group of rows) of a diff, whether to show it as a change. A block is
 * shown if `focus` selects any of its edits. A block that changed only as a side effect, as by
 * being re-indented, is shown if `focus` selects all the edits that caused that.
 */
export function blocksInFocus(
  blocks: readonly Block[],
  focus: Focus,
  causes = causesOf(blocks),
): boolean[] {
  const shown = causes.map((edits, at) =>
    blocks[at]?.edits.size ? edits.some(focus) : edits.length > 0 && edits.every(focus),
  );
  // Rows that are not shown as changes are printed as context, using their new text. Removed lines
  // have no new text, so they would vanish. If only removed lines lie between two shown changes,
  // show them too, so that the old text has no hole there.
  let last = -1;
  for (const [at, { rows }] of blocks.entries()) {
    if (shown[at] && last >= 0) shown.fill(true, last, at);
    if (shown[at]) last = at;
    else if (rows.some(({ fresh }) => fresh)) last = -1;
  }
  return shown;
}

/**
 * Returns, for each block (group of rows) of a diff, the edits that explain it. Usually those are
 * the block's own edits. A block can also change without any, as when lines are indented because
 * brackets were added around them. It then gets all the edits of the run of changed blocks that it
 * belongs to.
 */
export function causesOf(blocks: readonly Block[]): readonly (readonly Edit[])[] {
  let ofRun: Edit[] = [];
  return blocks.map((block) => {
    const own = [...block.edits];
    if (own.length === 0 && !hasChanged(block)) ofRun = [];
    for (const edit of own) ofRun.push(edit);
    return own.length === 0 && hasChanged(block) ? ofRun : own;
  });
}

export function hasChanged({ rows }: Block): boolean {
  return rows.some(({ isChanged }) => isChanged);
}

export function changedLinesIn({ rows }: Block): number {
  return rows.reduce(
    (sum, { old, fresh, isChanged }) => sum + (isChanged ? Number(!!old) + Number(!!fresh) : 0),
    0,
  );
}
