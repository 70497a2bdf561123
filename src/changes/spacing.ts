// Edits to what lies between tokens. Much of that only follows from other edits: the lines in a new
// wrapper move in, and a column is padded less after a longer word. Those are no edits of their own.

import type { Hunk } from "./diff.js";
import { signed } from "./kinds.js";
import type { Unit } from "./tokens.js";

export interface Edit extends Hunk {
  /** Edits with one title are of one kind. */
  readonly title: string;
}

/** What came just before a gap. */
export type After = "match" | "addition" | "removal" | "replacement";

interface Indentation {
  /** Its place among the edits. */
  readonly at: number;
  readonly ratio: number;
  readonly isInBrackets: boolean;
}

export class Spacing {
  /** How far the lines in a wrapper have moved. Undefined until the first of them shows that. */
  shift: number | undefined = 0;
  /** The same for trees that only indentation shapes: each holds down to the depth `base`. */
  private readonly shifts: { base: number; by: number }[] = [];
  private readonly indentations: Indentation[] = [];

  constructor(
    private readonly before: string,
    private readonly after: string,
    private readonly edits: Edit[],
  ) {}

  /** `old` and `fresh` are what follows the gap, if anything does. */
  compare(gap: Hunk, follows: After, depth: number, old?: Unit, fresh?: Unit): void {
    const { from, fromEnd, to, toEnd } = gap;
    if (fromEnd === from && toEnd === to) return;
    const [was, is] = [this.before.slice(from, fromEnd), this.after.slice(to, toEnd)];
    if (was === is && this.shift === 0) return;
    const [oldLine, freshLine] = [lineStartIn(was, from), lineStartIn(is, to)];
    const isRightAligned = (): boolean =>
      !!old && !!fresh && was.length - is.length === fresh.end - toEnd - (old.end - fromEnd);

    if (oldLine >= 0 && freshLine >= 0) {
      const [oldLead, freshLead] = [was.slice(0, oldLine), is.slice(0, freshLine)];
      if (follows === "match" && oldLead !== freshLead)
        this.edits.push({
          title: nameLead(oldLead, freshLead),
          ...narrowed(
            { from, fromEnd: from + oldLine, to, toEnd: to + freshLine },
            oldLead,
            freshLead,
          ),
        });
      if (old?.size !== 1 || was === is || !isRightAligned())
        this.compareIndentation(
          { ...gap, from: from + oldLine, to: to + freshLine },
          follows,
          depth,
        );
    } else if (follows === "match" && was !== is) {
      const isPadding = /^ +$/.test(was) && /^ +$/.test(is);
      if (
        isPadding &&
        (isRightAligned() || columnOf(this.before, fromEnd) === columnOf(this.after, toEnd))
      )
        return;
      this.edits.push({ title: this.nameGap(was, is, toEnd), ...gap });
    }
  }

  /** Indentation that has grown in proportion is one change, though each depth has moved by another amount. */
  settle(): void {
    const [first] = this.indentations;
    if (
      !first ||
      !this.indentations.every(({ ratio }) => ratio === first.ratio) ||
      !(first.ratio < Infinity)
    )
      return;
    const titles = new Set(this.indentations.map(({ at }) => this.edits[at]?.title));
    if (titles.size === 1 && !first.isInBrackets) return;
    for (const { at } of this.indentations) {
      const edit = this.edits[at];
      if (edit)
        this.edits[at] = { ...edit, title: `indentation ×${Number(first.ratio.toPrecision(3))}` };
    }
  }

  private compareIndentation(gap: Hunk, follows: After, depth: number): void {
    const [was, is] = [
      this.before.slice(gap.from, gap.fromEnd),
      this.after.slice(gap.to, gap.toEnd),
    ];
    const by = is.length - was.length;
    this.shift ??= by;
    while ((this.shifts.at(-1)?.base ?? -1) > was.length) this.shifts.pop();
    const isSameSort = was === "" || is === "" || was[0] === is[0];
    if (
      was === is ||
      (isSameSort &&
        by !== 0 &&
        (by === this.shift || this.shifts.some((shift) => shift.by === by)))
    )
      return;

    const outer = this.shifts.at(-1)?.by ?? this.shift;
    const caret = this.caretAt(gap.toEnd);
    if (!caret && follows === (by > outer ? "addition" : "removal")) {
      this.shifts.push({ base: was.length, by });
    } else if (!isSameSort || by === 0) {
      this.edits.push({ title: `indentation by ${is.includes("\t") ? "tabs" : "spaces"}`, ...gap });
    } else {
      if (!caret)
        this.indentations.push({
          at: this.edits.length,
          ratio: is.length / was.length,
          isInBrackets: depth > 0,
        });
      this.edits.push({
        title: `${caret ? `${caret} moved` : "indentation"} ${signed(by - this.shift)}`,
        ...gap,
      });
    }
  }

  private nameGap(was: string, is: string, next: number): string {
    if (was.includes("\n") !== is.includes("\n"))
      return `line break ${is.includes("\n") ? "added" : "removed"}`;
    const caret = /^ *$/.test(was + is) && this.caretAt(next);
    if (caret) return `${caret} moved ${signed(is.length - was.length)}`;
    return /^ +$/.test(was) && /^ +$/.test(is)
      ? `spaces ${signed(is.length - was.length)}`
      : `${shown(was)} → ${shown(is)}`;
  }

  private caretAt(offset: number): string | undefined {
    const char = this.after[offset];
    return char === "^" || char === "~" ? char : undefined;
  }
}

/** Where the gap's last line starts in it, or -1 if the gap is in the middle of a line. */
function lineStartIn(gap: string, offset: number): number {
  const newline = gap.lastIndexOf("\n");
  return newline >= 0 || offset === 0 ? newline + 1 : -1;
}

function columnOf(text: string, offset: number): number {
  return offset - text.lastIndexOf("\n", offset - 1);
}

/** What stands before a line's indentation: the end of the line before, and empty lines. */
function nameLead(was: string, is: string): string {
  const [oldEnd = "", freshEnd = ""] = [was, is].map((lead) => lead.split("\n")[0]);
  if (oldEnd.trim() !== freshEnd.trim())
    return `${shown(oldEnd.trim())} → ${shown(freshEnd.trim())} at the end of a line`;
  const [oldBare, freshBare] = [was, is].map((lead) => lead.replace(/[ \t]/g, ""));
  const verb = (a: string, b: string): string =>
    a.length === b.length ? "changed" : a.length < b.length ? "added" : "removed";
  return oldBare === freshBare
    ? `trailing space ${verb(was, is)}`
    : `empty line ${verb(oldBare ?? "", freshBare ?? "")}`;
}

function narrowed({ from, fromEnd, to, toEnd }: Hunk, was: string, is: string): Hunk {
  let [start, end] = [0, 0];
  const most = Math.min(was.length, is.length);
  while (start < most && was[start] === is[start]) start++;
  while (start + end < most && was.at(-1 - end) === is.at(-1 - end)) end++;
  return { from: from + start, fromEnd: fromEnd - end, to: to + start, toEnd: toEnd - end };
}

function shown(space: string): string {
  return space.replaceAll(" ", "·") || "(nothing)";
}
