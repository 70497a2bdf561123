// The ladder of text that has come, gone, moved or been replaced.

import { hasLastCommas } from "../commas.js";
import {
  DERIVED,
  FREE,
  type Ladder,
  ladderOf,
  quoting,
  type Rung,
  retitled,
  rung,
  TOP,
  vague,
  WIDER,
} from "../ladder.js";
import { withoutDigits } from "./site.js";

const QUOTED = /"(?:[^"\\\n]|\\.)*"|`[^`\n]*`|(?<!\w)'[^'\n]*'(?!\w)/g;
/** Words that are joined into one, as in a path. */
const JOINED = /(?<![\w#])[\w#]+(?:(?:[-./\\]+|::?)[\w#]+)+/g;
const WORD = /[\p{L}\p{N}_]+/gu;
const MAX_WORDS = 12;
const INNERMOST = /([([{])[^()[\]{}]+([)\]}])/g;
/** Of a longer text, only the exact rung and the highest are worth making. */
const MAX_TEMPLATE_LENGTH = 4000;

export interface Rewrite {
  /** The title, given its texts as some rung has them. */
  readonly say: (...texts: string[]) => string;
  readonly texts: readonly string[];
  /** Such as ` after let`. */
  readonly context?: string;
  /** The last of the texts, each time with some copy in it named for where it is from. */
  readonly copies?: readonly string[];
  /** The title that keeps least. */
  readonly top?: string;
}

/** Each free rung leaves out more: one word, all numbers, strings and paths, and then all that is in brackets. */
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
    for (const [step, blank] of [withoutDigits, withoutStrings, withoutBrackets].entries()) {
      const before = forms;
      forms = forms
        .slice(0, step === 0 ? undefined : 1)
        .map((form) => form.map((text) => withShortRuns(blank(text))));
      for (const [n, form] of forms.entries()) {
        if (form.every((text, at) => text === before[n]?.[at])) continue;
        const make = (title: string, height?: number): Rung =>
          inTrueWords(makerFor(form)(title, height), form, exact);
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
    top !== undefined && inWords(vague(top, TOP)),
  );
}

/** Text that has only moved has no free hole, whatever it holds. */
export function movedLadder(text: string, key: string | undefined): Ladder {
  if (key !== undefined)
    return ladderOf("", rung(`moved field ${key}`), rung("moved fields", WIDER));
  return ladderOf("", quoting(`moved ${text}`), inWords(rung(`moved ${beginningOf(text)}`, WIDER)));
}

/** A title has no two sides that are alike, and no run of marks that the text has not. */
function inTrueWords(made: Rung, [old, fresh]: readonly string[], exact: string): Rung {
  const title =
    old === fresh
      ? made.title.replace(`${old} → ${fresh}`, () => `other values in ${old}`)
      : made.title;
  return retitled(
    made,
    title.replace(/~~~|\^\^\^/g, (run) => (exact.includes(run.slice(1)) ? run : run.slice(2))),
  );
}

/** `removed # …` says nothing to a reader. */
function inWords(made: Rung): Rung {
  const said = (_: string, start: string): string =>
    ` text that begins with ${start === "#" ? "a number" : start}`;
  return retitled(made, made.title.replace(/(?<=^\w+) ([^\p{L}\s]+) …$/u, said));
}

export function beginningOf(text: string): string {
  return `${withoutDigits(/^[^\p{L}\p{N}\s]*[\p{L}\p{N}_]*/u.exec(text.slice(0, 60))?.[0] ?? "")} …`;
}

/**
 * Its lines without their indentation. What is in brackets goes on one line. New text may have a
 * comma before a closing bracket, or lack one, unseen only if that is the style of the old text.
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

/** Any number of spaces is as one. */
function withoutPadding(text: string): string {
  return text.replace(/"[^"\n]*"| {2,}/g, (run) => (run[0] === '"' ? run : " "));
}

/** A line counts once however often it comes in a row. */
function withoutRepeats(text: string): string {
  return text
    .split("\n")
    .filter((line, at, lines) => line !== lines[at - 1])
    .join("\n");
}

/** A run of one mark is any length. */
function withShortRuns(text: string): string {
  return withoutPadding(text).replace(/"[^"\n]*"|([-=^~*─])\1+|[~^]/g, (run, mark = run) =>
    run[0] === '"' || (run.length < 3 && !"^~".includes(mark)) ? run : mark.repeat(3),
  );
}

/** Short texts with one hole: for each name wherever it stands, and for each number by itself, since equal ones may be chance. */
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
