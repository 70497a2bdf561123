// Reformats a JSON output to match its golden, so that an update changes only the values that
// differ. For example, the golden `{ "a": 1.0, "b": 2 }` and the output `{"b":3,"a":1}` produce
// `{ "a": 1.0, "b": 3 }`.
//
// The two trees are walked together. Equal values are copied from the golden with the white space
// around them, and everything else is printed in the golden's style.

import { pairElements, pairFields } from "./pairing.js";
import { type Spot, Style } from "./style.js";
import { gapBefore, isOmitted, TreeReader, textOf, type Value } from "./tree.js";

/**
 * Returns the output formatted like the golden. Returns undefined if either text is not a single
 * JSON value, or is too large or too deeply nested. The golden keeps its fields that `omit` names.
 */
export function inFormOf(
  golden: string,
  output: string,
  omit: readonly string[] = [],
): string | undefined {
  const reader = new TreeReader(omit);
  const old = reader.read(golden);
  const fresh = old && reader.read(output);
  if (!old || !fresh) return undefined;

  const before = golden.slice(0, old.start);
  const margin = marginAfter(before) ?? before;
  const spot = { margin, isInOneLine: old.isOneLine && old.items.length > 0, name: "" };
  return before + rewrite(old, fresh, spot, new Style(old, margin), omit) + golden.slice(old.end);
}

function rewrite(
  old: Value,
  fresh: Value,
  spot: Spot,
  style: Style,
  omit: readonly string[],
): string {
  if (old.identity === fresh.identity) return textOf(old);
  const { kind, source, items } = old;
  const newItems = [
    ...fresh.items.filter((item) => !isOmitted(item, omit)),
    ...items.filter((item) => isOmitted(item, omit)),
  ];
  if (kind !== fresh.kind || items.length === 0 || newItems.length === 0)
    return style.print(fresh, spot);

  const lead = gapBefore(old, 0);
  const separator = items.length > 1 ? gapBefore(old, 1) : style.separatorAfter(lead);
  const pairings = (kind === "object" ? pairFields : pairElements)(items, newItems);
  let text = source.charAt(old.start);
  let { margin } = spot;
  for (const [index, { item, from = -1 }] of pairings.entries()) {
    const ownGap = from > 0 ? gapBefore(old, from) : separator;
    const gap = index === 0 ? lead : ownGap;
    margin = marginAfter(gap) ?? margin;
    const inner = { margin, isInOneLine: old.isOneLine, name: item.key?.name ?? spot.name };
    const was = items[from];
    text += gap;
    if (was?.key) text += source.slice(was.key.start, was.start);
    text += was ? rewrite(was, item, inner, style, omit) : style.printItem(item, inner);
  }
  return text + gapBefore(old, items.length) + source.charAt(old.end - 1);
}

/**
 * Returns the indentation after the last line break in `gap` (the text between two items), or
 * undefined if there is no line break. In JSON that puts its commas at the start of lines, the
 * comma counts as one space of indentation.
 */
function marginAfter(gap: string): string | undefined {
  const lineStart = Math.max(gap.lastIndexOf("\n"), gap.lastIndexOf("\r")) + 1;
  return lineStart === 0 ? undefined : gap.slice(lineStart).replace(",", " ");
}
