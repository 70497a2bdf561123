// Describes text that was added, removed, replaced, moved or wrapped (`x` to `Some(x)`). Each
// method returns a `Ladder`: the titles under which a report could list the edit, from exact to
// general, such as `added field line: 7` and `added field line: #`.

import type { Hunk } from "./diff.js";
import { DERIVED, type Edit, type Ladder, ladderOf, rung } from "./ladder.js";
import { copiesOfField, copiesOfNames } from "./titles/copies.js";
import { contextOf, type Scope, withoutDigits } from "./titles/site.js";
import { beginningOf, movedLadder, textLadder, tidy } from "./titles/texts.js";
import type { Atom, Item } from "./tokens.js";
import { keyAt } from "./tree.js";

const MAX_COPY_LENGTH = 1000;
const MAX_SIBLINGS = 100;

export type Verb = "added" | "removed";

/** Caches the descriptions of edits, as a change across a suite repeats the same few edits. */
const ladders = new Map<string, Ladder>();

function remembered(parts: readonly unknown[], make: () => Ladder): Ladder {
  const identity = parts.join("\0");
  const ladder = ladders.get(identity) ?? make();
  if (ladders.size > 10_000) ladders.clear();
  if (identity.length < MAX_COPY_LENGTH) ladders.set(identity, ladder);
  return ladder;
}

/**
 * Whether `atoms` form a field, such as `key: value` or `key = value`. Outside brackets, the value
 * must be a single token or one bracketed expression, so that a line like `error: no such file` is
 * not a field.
 */
export function isField(atoms: readonly Atom[], { depth, isQuoted }: Scope): boolean {
  const hasOneValue = atoms.length === 3 || (atoms.length === 4 && atoms[3]?.text === ",");
  return (
    atoms.length > 2 && keyAt(atoms, 0) !== undefined && !isQuoted && (depth > 0 || hasOneValue)
  );
}

/**
 * Whether a new field's key is written differently from all the fields next to it, such as `b: 2`
 * or `"b"= 2` next to `"a": 1`. The plain description `added field b: 2` omits the key's quotes and
 * always uses `:`, so it would hide that difference.
 */
function isOddlySpelt(atoms: readonly Atom[], siblings: readonly Item[]): boolean {
  const styleOf = ([name, sign]: readonly Atom[]): string =>
    `${name?.kind === "string" ? name.text[0] : ""}${sign?.text}`;
  const fields = siblings
    .slice(0, MAX_SIBLINGS)
    .filter((item) => keyAt(item.atoms, 0) !== undefined);
  return fields.length > 0 && !fields.some((item) => styleOf(item.atoms) === styleOf(atoms));
}

export class Rewrites {
  /**
   * The fields and whole lines that were added or removed, keyed by the description of each edit.
   * They are kept so that `withMovesAcrossLists` can match removals with additions.
   */
  private readonly loose = new Map<Ladder, { verb: Verb; text: string; key: string | undefined }>();

  constructor(
    private readonly before: string,
    private readonly after: string,
    private readonly path: string | undefined,
  ) {}

  /**
   * Describes an added or removed field, as in `added field line: 7`. `siblings` are the items of
   * the old list. They are searched for the new value, which may be a copy of one of theirs.
   */
  field(verb: Verb, atoms: readonly Atom[], siblings: readonly Item[]): Ladder {
    const key = keyAt(atoms, 0);
    const source = verb === "added" ? this.after : this.before;
    const value = tidy(
      source.slice(atoms[1]?.end, atoms.at(-1)?.end).trim(),
      verb === "added" ? this.before : undefined,
    );
    const copies =
      verb === "added" && value.length < MAX_COPY_LENGTH
        ? copiesOfField(this.before, value, siblings)
        : [];
    const top = `${verb} field ${key}`;
    const lead =
      verb === "added" && isOddlySpelt(atoms, siblings)
        ? `added field spelt ${atoms[0]?.text}${atoms[1]?.text}`
        : `${top}:`;
    const ladder = remembered([lead, top, value, ...copies], () =>
      textLadder({ say: (text) => `${lead} ${text}`, texts: [value], copies, top }),
    );
    this.loose.set(ladder, { verb, text: `${key}: ${value}`, key });
    return ladder;
  }

  /**
   * Describes text that was only added or only removed, so one side of `span` is empty. Part of a
   * line is located by a nearby word, as in `removed ; after end`. Whole lines are located only by
   * what encloses them, as in `added x in body`.
   */
  presence(verb: Verb, span: Hunk, scope: Scope, isWholeLines: boolean, remark = ""): Ladder {
    const text = this.textsIn(span)[verb === "added" ? 1 : 0];
    const inside = scope.label === undefined ? "" : ` in ${withoutDigits(scope.label)}`;
    const context = isWholeLines ? inside : contextOf(this.before, span.from, span.fromEnd, scope);
    const copies = verb === "added" ? this.copiesIn(text, span) : [];
    const ladder = remembered([verb, isWholeLines, remark, context, text, ...copies], () =>
      textLadder({
        say: (each) => `${verb} ${each}${remark}`,
        texts: [text],
        context,
        copies,
        top: `${verb} ${beginningOf(text)}`,
      }),
    );
    if (isWholeLines) this.loose.set(ladder, { verb, text, key: undefined });
    return ladder;
  }

  /** Describes replaced text, as `old → new`. `label` is a prefix such as `key: `, or "". */
  replacement(span: Hunk, label: string, scope: Scope): Ladder {
    const texts = this.textsIn(span);
    const context = label ? "" : contextOf(this.before, span.from, span.fromEnd, scope);
    return textLadder({
      say: (from, to) => `${label}${from} → ${to}`,
      texts,
      context: texts.every((text) => /\p{L}/u.test(text)) ? "" : context,
      copies: this.copiesIn(texts[1], span),
      top: label ? `${label}anything else` : `${beginningOf(texts[0])} → ${beginningOf(texts[1])}`,
    });
  }

  /**
   * Describes a wrapper that was added or removed, as in `wrapped in Some(‹it›)`. `outer` covers
   * the whole change, and `inner` covers the text that is kept, for which `‹it›` stands.
   */
  wrapping(outer: Hunk, inner: Hunk, label: string): Ladder {
    const around = (source: string, ...[start, hole, holeEnd, end]: number[]): string =>
      tidy(
        `${source.slice(start, hole)}‹it›${source.slice(holeEnd, end)}`,
        source === this.after ? this.before : undefined,
      );
    const [old, fresh] = [
      around(this.before, outer.from, inner.from, inner.fromEnd, outer.fromEnd),
      around(this.after, outer.to, inner.to, inner.toEnd, outer.toEnd),
    ];
    const [verb, text] = old === "‹it›" ? ["wrapped in", fresh] : ["unwrapped from", old];
    return textLadder({
      say: (each) => `${label}${verb} ${each}`,
      texts: [text],
      top: `${label}${verb} ${beginningOf(text)}`,
    });
  }

  moved(old: Item, scope: Scope): Ladder {
    const key = isField(old.atoms, scope) ? keyAt(old.atoms, 0) : undefined;
    return movedLadder(tidy(this.before.slice(old.start, old.end)), key);
  }

  /**
   * Finds fields and lines that moved from one bracketed list to another: exactly the same text was
   * removed and added an equal number of times. Their edits can then also be reported as
   * `moved … to another level`.
   */
  withMovesAcrossLists(edits: readonly Edit[]): readonly Edit[] {
    if (new Set(Array.from(this.loose.values(), ({ verb }) => verb)).size < 2) return edits;
    const balance = new Map<string, number>();
    for (const { ladder } of edits) {
      const { verb, text } = this.loose.get(ladder) ?? {};
      if (text !== undefined)
        balance.set(text, (balance.get(text) ?? 0) + (verb === "added" ? 1 : -1));
    }
    return edits.map((edit) => {
      const { text = "", key } = this.loose.get(edit.ladder) ?? {};
      if (balance.get(text) !== 0) return edit;
      const { value, rungs } = edit.ladder;
      const title = `moved ${key === undefined ? beginningOf(text) : `field ${key}`} to another level`;
      const ladder = ladderOf(value, ...rungs, rung(title, DERIVED));
      return { ...edit, ladder, isMove: key !== undefined };
    });
  }

  private textsIn({ from, fromEnd, to, toEnd }: Hunk): [string, string] {
    return [tidy(this.before.slice(from, fromEnd)), tidy(this.after.slice(to, toEnd), this.before)];
  }

  private copiesIn(text: string, { from, to }: Hunk): string[] {
    const startsLine = /\n[ \t]*$/.test(this.after.slice(Math.max(0, to - 200), to));
    return text.length < MAX_COPY_LENGTH
      ? copiesOfNames(this.before, from, startsLine, text, this.path)
      : [];
  }
}
