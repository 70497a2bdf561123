// Finds the edits in the gaps between tokens: spaces, indentation, line breaks and list commas.
//
// Many changes of spacing are only side effects of another edit, and those are not reported. Lines
// are indented when a wrapper or a parent is added, and a table has less padding after a longer
// word. For example, this is the single edit `added File`, with no edit for the indentation:
//
//     Block        File
//       Let    →     Block
//                      Let

import { countCommas } from "./commas.js";
import { commonEnds, type Hunk, inset } from "./diff.js";
import {
  DERIVED,
  type Edit,
  type Ladder,
  ladderOf,
  quoting,
  rung,
  shifted,
  single,
  WIDER,
} from "./ladder.js";
import { type Scope, withoutDigits } from "./titles/site.js";
import type { Unit } from "./tokens.js";

const LAST_TOKEN = /[\p{L}\p{N}_]+$|\S$/u;

export class Spacing {
  /**
   * How many columns the current lines are expected to move, because brackets were added around
   * them or removed. The first line inside the brackets sets the amount. Until then it is
   * undefined.
   */
  shift: number | undefined = 0;
  /**
   * Where indentation shows nesting, adding or removing a parent line moves all its children. Each
   * entry records one such expected move, of `by` columns. It applies until a line is reached that
   * was indented by less than `base` in the old text.
   */
  private readonly shifts: { base: number; by: number }[] = [];

  constructor(
    private readonly before: string,
    private readonly after: string,
    private readonly edits: Edit[],
  ) {}

  /**
   * Compares the old and new text of one gap, and records any edits. A gap is the white space and
   * commas between two tokens. If text was added, removed or replaced just before the gap,
   * `follows` is its range. `old` and `fresh` are what comes just after the gap in each text.
   */
  compare(gap: Hunk, follows: Hunk | undefined, scope: Scope, old?: Unit, fresh?: Unit): void {
    const { from, fromEnd, to, toEnd } = gap;
    if (fromEnd === from && toEnd === to) return;
    const [was, is] = [this.before.slice(from, fromEnd), this.after.slice(to, toEnd)];
    if (was === is && this.shift === 0) return;
    const [oldLine, freshLine] = [lineStartIn(was, from), lineStartIn(is, to)];
    const isRightAligned = (): boolean =>
      !!old && !!fresh && was.length - is.length === fresh.end - toEnd - (old.end - fromEnd);

    // The rest of this method would not mention a changed comma in two situations, so report those
    // here. One is a comma that comes after a line break. The other is a comma that was added or
    // removed in a gap that also gained or lost its line break.
    const [oldRest, freshRest] = [was, is].map((text) => text.replace(/^.*/, ""));
    const isHidden =
      oldLine >= 0 !== freshLine >= 0
        ? countCommas(was) !== countCommas(is)
        : (oldRest ?? "").includes(",") || (freshRest ?? "").includes(",");
    if (!follows && isHidden && was !== is) {
      const [a = "", b = ""] = [was, is].map((text) => text.replace(/[ \t]/g, ""));
      if (a !== b) {
        this.edits.push({ ladder: single(nameSwap(a, b)), ...gap });
        return;
      }
    }
    if (oldLine >= 0 && freshLine >= 0) {
      const [oldLead, freshLead] = [was.slice(0, oldLine), is.slice(0, freshLine)];
      if (!follows && oldLead !== freshLead)
        this.edits.push({
          ladder: single(nameLead(oldLead, freshLead)),
          ...inset(
            { from, fromEnd: from + oldLine, to, toEnd: to + freshLine },
            ...commonEnds(oldLead, freshLead),
          ),
        });
      if (old?.size !== 1 || was === is || !isRightAligned())
        this.compareIndentation(
          { ...gap, from: from + oldLine, to: to + freshLine },
          follows,
          scope.depth,
        );
    } else if (!follows && was !== is) {
      const isPadding = /^ +$/.test(was) && /^ +$/.test(is);
      if (
        isPadding &&
        (isRightAligned() || columnOf(this.before, fromEnd) === columnOf(this.after, toEnd))
      )
        return;
      this.edits.push({ ladder: this.nameGap(was, is, gap, scope), ...gap });
    }
  }

  /**
   * Runs after all white space has been compared. If all indentation has changed by the same
   * factor, describes those edits as one kind of change, such as `indentation ×2`, instead of `+2`,
   * `+4` and so on for each depth.
   */
  settle(): void {
    const grown = this.edits.filter(({ growth }) => growth);
    const { ratio = Infinity, isInBrackets } = grown[0]?.growth ?? {};
    if (!(ratio < Infinity) || grown.some(({ growth }) => growth?.ratio !== ratio)) return;
    if (new Set(grown.map(({ ladder }) => ladder.key)).size === 1 && !isInBrackets) return;
    const [sign, factor] = ratio < 1 ? ["÷", 1 / ratio] : ["×", ratio];
    const change = ratio === 0 ? "removed" : sign + Number(factor.toPrecision(3));
    const ladder = single(`indentation ${change}`);
    for (const [at, edit] of this.edits.entries())
      if (edit.growth) this.edits[at] = { ...edit, ladder };
  }

  private compareIndentation(gap: Hunk, follows: Hunk | undefined, depth: number): void {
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
    const hasWrapper =
      follows &&
      (by > outer
        ? follows.from === follows.fromEnd && isAbove(this.after, follows.to, follows.toEnd, is)
        : follows.to === follows.toEnd && isAbove(this.before, follows.from, follows.fromEnd, was));
    if (hasWrapper && !caret) {
      this.shifts.push({ base: was.length, by });
    } else if (!isSameSort || by === 0) {
      this.edits.push({
        ladder: single(`indentation by ${is.includes("\t") ? "tabs" : "spaces"}`),
        ...gap,
      });
    } else {
      this.edits.push({
        ladder: shifted(caret ? `${caret} moved` : "indentation", by - this.shift),
        growth: caret ? undefined : { ratio: is.length / was.length, isInBrackets: depth > 0 },
        ...gap,
      });
    }
  }

  private nameGap(was: string, is: string, gap: Hunk, scope: Scope): Ladder {
    if (was.includes("\n") !== is.includes("\n")) {
      const title = `line break ${is.includes("\n") ? "added" : "removed"}`;
      return ladderOf(
        "",
        rung(title),
        was !== "" && is !== "" && rung("lines broken at other words", DERIVED),
      );
    }
    const caret = /^ *$/.test(was + is) && this.caretAt(gap.toEnd);
    if (caret) return shifted(`${caret} moved`, is.length - was.length);
    if (/^ +$/.test(was) && /^ +$/.test(is)) return shifted("spaces", is.length - was.length);
    // A space in a string is data, so it is reported separately from a change of layout.
    const change = nameSwap(was, is) + (scope.isQuoted ? " in a string" : "");
    if (was !== "" && is !== "") return single(change);
    const previous =
      LAST_TOKEN.exec(this.before.slice(Math.max(0, gap.from - 40), gap.from))?.[0] ?? "";
    return ladderOf(
      "",
      quoting(previous ? `${change} after ${withoutDigits(previous)}` : change),
      rung(change, WIDER),
    );
  }

  private caretAt(offset: number): string | undefined {
    const char = this.after[offset];
    return char === "^" || char === "~" ? char : undefined;
  }
}

/**
 * `gap` is the white space and commas between two tokens, and starts at `offset` in its text.
 * Returns the index in `gap` at which its last line starts, or -1 if no line starts in it.
 */
function lineStartIn(gap: string, offset: number): number {
  const newline = gap.lastIndexOf("\n");
  return newline >= 0 || offset === 0 ? newline + 1 : -1;
}

/**
 * Whether any line between `start` and `end` is indented less than `indentation`, and so could be
 * the parent of a line with that indentation.
 */
function isAbove(text: string, start: number, end: number, indentation: string): boolean {
  const lines = text.slice(text.lastIndexOf("\n", start) + 1, end);
  return (lines.match(/^[ \t]*(?=\S)/gm) ?? []).some(({ length }) => length < indentation.length);
}

function columnOf(text: string, offset: number): number {
  return offset - text.lastIndexOf("\n", offset - 1);
}

/**
 * Describes a change in the white space and commas at the end of a line, or in the empty lines
 * after it, as in `trailing space added`. `was` and `is` do not include the next line's
 * indentation.
 */
function nameLead(was: string, is: string): string {
  const [oldEnd = "", freshEnd = ""] = [was, is].map((lead) => lead.split("\n")[0]);
  if (oldEnd.trim() !== freshEnd.trim())
    return `${nameSwap(oldEnd.trim(), freshEnd.trim())} at the end of a line`;
  const [oldBare, freshBare] = [was, is].map((lead) => lead.replace(/[ \t]/g, ""));
  const verb = (a: string, b: string): string =>
    a.length === b.length ? "changed" : a.length < b.length ? "added" : "removed";
  return oldBare === freshBare
    ? `trailing space ${verb(was, is)}`
    : `empty line ${verb(oldBare ?? "", freshBare ?? "")}`;
}

/**
 * Describes a change in the white space and commas between two tokens, as in `added a space` or
 * `,· → ,`. Spaces are written as `·` to make them visible.
 */
function nameSwap(was: string, is: string): string {
  const [old, fresh] = [was, is].map((gap) => gap.replaceAll(" ", "·"));
  if (old && fresh) return `${old} → ${fresh}`;
  return `${old ? "removed" : "added"} ${was + is === " " ? "a space" : old || fresh}`;
}
