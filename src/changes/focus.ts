// A diff of only some of its edits. A block that has none of those is context, in its new form.

import type { Edit } from "./ladder.js";
import type { Block, Row, Side } from "./rows.js";

export type Focus = (edit: Edit) => boolean;

/** Where none of those edits shows on a changed line, it is the whole diff. */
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

export function blocksInFocus(
  blocks: readonly Block[],
  focus: Focus,
  causes = causesOf(blocks),
): boolean[] {
  const shown = causes.map((edits, at) =>
    blocks[at]?.edits.size ? edits.some(focus) : edits.length > 0 && edits.every(focus),
  );
  // Old lines cannot be context, so none is left out from between two that are shown.
  let last = -1;
  for (const [at, { rows }] of blocks.entries()) {
    if (shown[at] && last >= 0) shown.fill(true, last, at);
    if (shown[at]) last = at;
    else if (rows.some(({ fresh }) => fresh)) last = -1;
  }
  return shown;
}

/** A block that has changed with no edit, as by the indent inside a new wrapper, follows from those of its run. */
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
