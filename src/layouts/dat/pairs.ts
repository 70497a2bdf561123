// Lays a golden beside a transcript, case by case. The transcript's borders are known. The
// golden's must be found, and the transcript helps where the text alone is ambiguous.

import { align } from "../../changes/align.js";
import { headerFor, headerOf, splitEntries } from "./transcript.js";

export interface Actual {
  readonly inputs: readonly string[];
  /** Each case's entry: empty if it was quiet, undefined if it did not run. */
  readonly entries: readonly (string | undefined)[];
  /** What quiet cases would have echoed, by index. */
  readonly echoes: ReadonlyMap<number, string>;
  /** Undefined if the run did not get that far. */
  readonly closing: string | undefined;
}

export interface Pair {
  /** The case's index. The closing has the one after the last; a removed entry has none. */
  readonly index: number | undefined;
  /** Empty if the golden has no such entry. In order, these are the whole golden. */
  readonly expected: string;
  readonly actual: string | undefined;
}

/** `canonical` gives the form in which texts are compared. */
export function pairUp(
  actual: Actual,
  golden: string,
  canonical: (text: string) => string,
): Pair[] {
  const expected = joinFalseEntries(splitEntries(golden), actual.entries);
  const [lastEntry, closing] = splitClosing(expected.pop() ?? "", actual);
  if (lastEntry !== "") expected.push(lastEntry);

  const expectedKeys = expected.map((entry) => canonical(headerOf(entry)));
  const matches = align(actualKeys(actual, expectedKeys, canonical), expectedKeys);
  const pairs = matches.map(
    ([index, position]): Pair => ({
      index,
      expected: position === undefined ? "" : (expected[position] ?? ""),
      actual: index === undefined ? "" : actual.entries[index],
    }),
  );
  pairs.push({ index: actual.inputs.length, expected: closing, actual: actual.closing });
  return pairs;
}

/** A quiet case claims an entry only if the golden has more of them than the other cases need. */
function actualKeys(
  { inputs, entries, echoes }: Actual,
  expectedKeys: readonly string[],
  canonical: (text: string) => string,
): (string | undefined)[] {
  const keys = inputs.map((input, index) => {
    const entry = entries[index];
    return entry === "" ? undefined : canonical(headerOf(entry ?? headerFor(input)));
  });
  if (!keys.includes(undefined)) return keys;

  const spare = new Map<string | undefined, number>();
  for (const key of expectedKeys) spare.set(key, (spare.get(key) ?? 0) + 1);
  for (const key of keys) spare.set(key, (spare.get(key) ?? 0) - 1);
  return inputs.map((input, index) => {
    if (keys[index] !== undefined) return keys[index];
    const candidates = [echoes.get(index) ?? input, input].map((text) =>
      canonical(headerFor(text)),
    );
    return candidates.find((key) => (spare.get(key) ?? 0) > 0);
  });
}

/** Output can look like a header. Where a case's does, the same lines in the golden are output too. */
function joinFalseEntries(pieces: string[], entries: Actual["entries"]): string[] {
  const inner = new Map<string, string[]>();
  for (const entry of entries) {
    if (!entry?.includes("\nInput:", 1)) continue;
    const [header = "", ...others] = splitEntries(entry).map(headerOf);
    inner.set(header, others);
  }
  if (inner.size === 0) return pieces;

  const joined: string[] = [];
  let awaited: string[] = [];
  for (const piece of pieces) {
    const header = headerOf(piece);
    if (header === awaited.pop()) {
      joined.push(joined.pop() + piece);
    } else {
      joined.push(piece);
      awaited = inner.get(header)?.toReversed() ?? [];
    }
  }
  return joined;
}

/** Nothing marks where the golden's last entry ends and its closing begins. */
function splitClosing(tail: string, actual: Actual): [entry: string, closing: string] {
  const header = headerOf(tail);
  const isBorder = (at: number | undefined): at is number =>
    at !== undefined && at >= header.length && (at === 0 || tail[at - 1] === "\n");
  const border = likelyBorders(tail, header, actual).find(isBorder) ?? tail.length;
  return [tail.slice(0, border), tail.slice(border)];
}

/** Best first: the same closing, the same heading, the same entry, the same number of lines. */
function likelyBorders(
  tail: string,
  header: string,
  { entries, closing }: Actual,
): (number | undefined)[] {
  const entry = entries.findLast((entry) => entry && headerOf(entry) === header) ?? "";
  const afterEntry =
    (entry !== "" || header === "") && tail.startsWith(entry) ? entry.length : undefined;
  if (closing === undefined) return [afterEntry];

  const heading = /^\n*.+\n/.exec(closing)?.[0];
  const lines = closing.split("\n").length;
  return [
    tail.endsWith(closing) ? tail.length - closing.length : undefined,
    heading === undefined ? undefined : `\n${tail}`.indexOf(`\n${heading}`, header.length),
    afterEntry,
    heading === undefined
      ? undefined
      : tail.length - tail.split("\n").slice(-lines).join("\n").length,
  ];
}
