// Narrows a diff to some of its edits, such as those of one kind of change. The edits to show are
// said to be in focus.
//
// The diff comes as blocks: groups of rows that are shown or hidden together (see rows.ts). A block
// with no edit in focus is displayed as unchanged context, using its new text. For example, with
// only `jl → jle` in focus, a line where `load` became `ld` is context that reads `ld`.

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
    side && { ...side, marks: side.marks.filter(({ edit }) => focus(edit)) };
  return blocks.flatMap(({ rows }, at): Row[] =>
    shown[at]
      ? rows.map((row) => ({ ...row, old: narrowed(row.old), fresh: narrowed(row.fresh) }))
      : rows.filter(({ fresh }) => fresh).map((row) => ({ ...row, isChanged: false })),
  );
}

/**
 * Returns, for each block, whether to show it as a change. A block is shown if any of its edits is
 * in focus. A block with no edits of its own is shown if all the edits that caused it are.
 */
export function blocksInFocus(
  blocks: readonly Block[],
  focus: Focus,
  causes = causesOf(blocks),
): boolean[] {
  const shown = causes.map((edits, at) =>
    blocks[at]?.edits.size ? edits.some(focus) : edits.length > 0 && edits.every(focus),
  );
  // A block of only removed lines cannot be displayed as context, so hiding it drops its lines.
  // Show such blocks if they lie directly between two shown blocks, so that the old text has no
  // hole.
  let last = -1;
  for (const [at, { rows }] of blocks.entries()) {
    if (shown[at] && last >= 0) shown.fill(true, last, at);
    if (shown[at]) last = at;
    else if (rows.some(({ fresh }) => fresh)) last = -1;
  }
  return shown;
}

/**
 * Returns, for each block of the diff, the edits that explain it. Usually those are the block's own
 * edits. A block can also change without any, as when it is indented inside a new wrapper. It then
 * gets all the edits of the consecutive changed blocks that it is among.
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
