// Builds the titles for text that was added, removed, moved or replaced. The first title quotes the
// text exactly, and each later one leaves out more, so that more edits can share it. For the new
// line `log("a", 7, b)`, some of the titles are:
//
//     added log("a", 7, b)    exact
//     added log("a", #, b)    without one word or number
//     added log("…", #, b)    without any numbers, strings or paths
//     added log(…)            without the contents of brackets
//     added log …             only the first word

import { hasLastCommas } from "../commas.js";
import {
  DERIVED,
  FREE,
  type Ladder,
  ladderOf,
  quoting,
  type Rung,
  rung,
  TOP,
  vague,
  WIDER,
} from "../ladder.js";
import { withoutDigits } from "./site.js";

const QUOTED = /"(?:[^"\\\n]|\\.)*"|`[^`\n]*`|(?<!\w)'[^'\n]*'(?!\w)/g;
/** Matches words that are joined by punctuation, as in `src/a.ts` or `std::vec`. */
const JOINED = /(?<![\w#])[\w#]+(?:(?:[-./\\]+|::?)[\w#]+)+/g;
const WORD = /[\p{L}\p{N}_]+/gu;
const MAX_WORDS = 12;
/** Matches four or more of one hole in a row, such as `#, #, #, #`, `#:# #:# …` or `"…" "…" …`. */
const HOLES =
  /(?<![\w#…])(#(?:[:.]#)*|"…"|…|\(#(?:, ?#)*\)|\[#(?:, ?#)*\]|\(…\)|\[…\]|\{…\})([\s,;|]{1,3})\1(?:(?:\2|\n)\1){2,}(?![\w#…])/g;
/** Matches three or more groups of a hex dump, as in `48 89 e5` or `4889 e5c3 0a00`. */
const HEX_BYTES = /\b(?:[\da-f]{2}(?: +[\da-f]{2}){2,}|[\da-f]{4}(?: +[\da-f]{4}){2,})\b/gi;
const INNERMOST = /([([{])[^()[\]{}]+([)\]}])/g;
/**
 * If the exact description of an edit is longer than this, no variants with placeholders are built,
 * except the most general one, such as `added log …`.
 */
const MAX_TEMPLATE_LENGTH = 4000;

export interface Rewrite {
  /**
   * Builds the edit's title from `texts`, as in `added log(7)`. It is called again with details
   * replaced by placeholders, to build more general titles such as `added log(#)`.
   */
  readonly say: (...texts: string[]) => string;
  /** The text that was added or removed. For a replacement, the old text and then the new. */
  readonly texts: readonly string[];
  /** A phrase that locates the edit, such as ` after let`. */
  readonly context?: string;
  /**
   * Variants of the last entry of `texts`, in which text copied from nearby is replaced by a
   * placeholder for its source, such as `‹name›`.
   */
  readonly copies?: readonly string[];
  /** The most general description of the edit, such as `added log …`. */
  readonly top?: string;
}

/**
 * Returns the titles under which a report could list an edit, from exact to general. The general
 * ones leave out more and more: one word, then all numbers, then strings and paths, and then the
 * contents of the innermost brackets.
 */
export function textLadder({ say, texts, context = "", copies = [], top }: Rewrite): Ladder {
  const exact = say(...texts);
  const rungs: Rung[] = [];
  const add = (title: string, height: number, make = rung): void => {
    rungs.push(make(title + context, height));
    if (context) rungs.push(make(title, height < FREE ? WIDER : height + 1));
  };
  add(exact, 0, quoting);
  if (exact.length <= MAX_TEMPLATE_LENGTH) {
    const whole = [texts, ...copies.map((copy) => [...texts.slice(0, -1), copy])];
    const [plain = [], ...copied] = whole.map((form) => form.map(withoutPadding));
    add(say(...plain), DERIVED, quoting);
    for (const form of copied) rungs.push(quoting(say(...form), DERIVED));
    let forms = whole.map((form) => form.map(withShortRuns));
    for (const [n, form] of forms.map((each) => each.map(withoutRepeats)).entries()) {
      const isRepeated = form.some((text, at) => text !== withoutPadding(whole[n]?.[at] ?? ""));
      if (isRepeated || /[~^]/.test(exact))
        rungs.push(rung(`${say(...form)}${n === 0 ? context : ""}, at any length`, FREE));
    }
    const makerFor = (form: readonly string[]): typeof rung =>
      /^[^\p{L}]*…[^\p{L}]*$/u.test(form.at(-1) ?? "") ? vague : rung;
    for (const form of withoutOneWord(forms[0] ?? []))
      rungs.push(makerFor(form)(say(...form) + context, FREE));
    for (const [step, blank] of [withoutNumbers, withoutStrings, withoutBrackets].entries()) {
      const before = forms;
      forms = forms
        .slice(0, step === 0 ? undefined : 1)
        .map((form) => form.map((text) => withShortRuns(blank(text))));
      for (const [n, form] of forms.entries()) {
        if (form.every((text, at) => text === before[n]?.[at])) continue;
        const make = (title: string, height?: number): Rung =>
          readable(makerFor(form)(withOtherValues(title, form), height), exact);
        add(say(...form), FREE + 1 + 2 * step, make);
        const once = form.map(withoutRepeats);
        if (once.some((text, at) => text !== form[at]))
          add(`${say(...once)}, at any length`, FREE + 1 + 2 * step, make);
      }
    }
  }
  const [lowest = quoting(exact), ...higher] = rungs;
  return ladderOf(
    texts.join(" → "),
    lowest,
    ...higher,
    top !== undefined && vague(inWords(top), TOP),
  );
}

/**
 * Describes moved text, as in `moved field a` or, more generally, `moved fields`. A move introduces
 * no new text, so even the general form hides no value that could be wrong, and the report does not
 * call it unchecked.
 */
export function movedLadder(text: string, key: string | undefined): Ladder {
  if (key !== undefined)
    return ladderOf("", rung(`moved field ${key}`), rung("moved fields", WIDER));
  return ladderOf("", quoting(`moved ${text}`), rung(inWords(`moved ${beginningOf(text)}`), WIDER));
}

/**
 * With `#` for each number, `f(1) → f(2)` reads `f(#) → f(#)`, which looks like no change. This
 * rewords it as `other values in f(#)`.
 */
function withOtherValues(title: string, [old, fresh]: readonly string[]): string {
  return old === fresh ? title.replace(`${old} → ${fresh}`, () => `other values in ${old}`) : title;
}

/**
 * Changes how a title is shown, without changing which edits it covers:
 *
 * - A run of holes is counted, so `added # # # # #` becomes `added ‹5 numbers›`.
 * - A run of `^` or `~` of any length is written `^^^` or `~~~`, but if the real text never has two
 *   in a row, only one is shown.
 */
function readable(made: Rung, exact: string): Rung {
  const counted = (run: string, hole: string): string => {
    const name = hole === "#" ? "numbers" : hole === '"…"' ? "strings" : `like ${hole}`;
    return `‹${run.split(hole).length - 1} ${name}›`;
  };
  const title = made.title
    .replace(HOLES, counted)
    .replace(/~~~|\^\^\^/g, (run) => (exact.includes(run.slice(1)) ? run : run.slice(2)));
  return { ...made, title };
}

/**
 * Rewords a title that shows only how the text begins, if that beginning has no letters and so is
 * hard to read. For example, `removed -- …` becomes `removed text that begins with --`. The
 * placeholder `#` stands for any number, so it is spelt out as `a number`.
 */
function inWords(title: string): string {
  const said = (_: string, start: string): string =>
    ` text that begins with ${start === "#" ? "a number" : start}`;
  return title.replace(/(?<=^\w+) ([^\p{L}\s]+) …$/u, said);
}

/** Shortens text to its first word, with `#` for any number: `let x = 1` becomes `let …`. */
export function beginningOf(text: string): string {
  return `${withoutDigits(/^[^\p{L}\p{N}\s]*[\p{L}\p{N}_]*/u.exec(text.slice(0, 60))?.[0] ?? "")} …`;
}

/**
 * Compacts multi-line text so that a report can quote it. Removes indentation and blank lines, and
 * joins lists in brackets onto one line.
 *
 * The end of a list is normally tidied too, so `b,⏎]` and `b⏎]` both become `b]`. But if `oldText`
 * is given, a list must follow its usual style for trailing commas. If the list does not, its end
 * is left untidied, so that a reader sees the extra or missing comma.
 */
export function tidy(text: string, oldText?: string): string {
  if (!text.includes("\n")) return text;
  const closing = (whole: string, last: string): string => {
    const isUsual =
      oldText === undefined || last === ";" || (last === ",") === hasLastCommas(oldText);
    return isUsual ? last.replace(",", "") : whole;
  };
  return text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n")
    .replace(/(?<=[([{])\n/g, "")
    .replace(/(.)\n(?=[)\]}])/g, closing)
    .replace(/,\n/g, ", ");
}

/** Collapses each run of spaces to one space, except inside double quotes. */
function withoutPadding(text: string): string {
  return text.replace(/"[^"\n]*"| {2,}/g, (run) => (run[0] === '"' ? run : " "));
}

/** Collapses consecutive identical lines to one line. */
function withoutRepeats(text: string): string {
  return text
    .split("\n")
    .filter((line, at, lines) => line !== lines[at - 1])
    .join("\n");
}

/**
 * Rewrites a run such as `-----` to a length of three, so that edits which differ only in the
 * length of an underline or a rule can be reported together. For `^` and `~`, even one character
 * counts as a run.
 */
function withShortRuns(text: string): string {
  return withoutPadding(text).replace(/"[^"\n]*"|([-=^~*─])\1+|[~^]/g, (run, char = run) =>
    run[0] === '"' || (run.length < 3 && !"^~".includes(char)) ? run : char.repeat(3),
  );
}

/**
 * Returns variants of short texts, each with one word replaced by a placeholder. A name is replaced
 * by `…` everywhere that it occurs. A number is replaced by `#` in one place only, because two
 * numbers may be equal by chance.
 */
function withoutOneWord(texts: readonly string[]): string[][] {
  const words = texts.join(" ").match(WORD) ?? [];
  if (words.length < 2 || words.length > MAX_WORDS) return [];
  return words.map((word, wanted) => {
    const isNumber = /^[a-f]*\d[\da-fx]*$/.test(word);
    let at = 0;
    const blank = (each: string): string => {
      const isHole = isNumber ? at++ === wanted : each === word;
      return isHole ? (isNumber ? "#" : "…") : each;
    };
    return texts.map((text) => text.replace(WORD, blank));
  });
}

/** Replaces each number with `#`, including the bytes of a hex dump that look like names: `e5`. */
function withoutNumbers(text: string): string {
  const blank = (run: string): string => (/\b\d/.test(run) ? run.replace(/\w+/g, "#") : run);
  return withoutDigits(text.replace(HEX_BYTES, blank));
}

function withoutStrings(text: string): string {
  return text
    .replace(QUOTED, (string, at: number) =>
      text[at + string.length] === ":" ? string : `${string[0]}…${string[0]}`,
    )
    .replace(JOINED, "…");
}

function withoutBrackets(text: string): string {
  return text.replace(INNERMOST, "$1…$2");
}
