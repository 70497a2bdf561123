// Encodes a translated line as a list of integers, called words, and decodes it again.
//
// Each instruction starts with one word: the instruction's id, shifted left to make room for three
// flag bits. If the instruction has text, such as a variable's name, the next word is that text's
// index in a dictionary. An array or a call of a user's function has a third word, the argument
// count.

import { CODES, type TextKind } from "./codes.js";
import { Dictionary } from "./dictionary.js";
import type { Rpn, RpnItem } from "./rpn.js";

export type Words = readonly number[];

export interface DecodedItem extends RpnItem {
  /** The index at which the instruction starts, in the list of integers that encodes its line. */
  readonly offset: number;
  /**
   * The dictionary index of the instruction's text, such as a variable's name. 0 if it has none.
   */
  readonly index: number;
}

const PARENTHESIZED = 1;
const OPTION = 2;
const COLON = 4;
const MARK_BITS = 3;

/**
 * Encodes the lines of one program as integers, and decodes them. Text, such as a variable's name,
 * is encoded as an index into a dictionary that all the lines share.
 */
export class Encoder {
  readonly dictionaries: Readonly<Record<TextKind, Dictionary>> = {
    remark: new Dictionary(true),
    number: new Dictionary(false),
    string: new Dictionary(true),
    "double variable": new Dictionary(false),
    "integer variable": new Dictionary(false),
    "string variable": new Dictionary(false),
    array: new Dictionary(false),
    function: new Dictionary(false),
    "defined function": new Dictionary(false),
  };

  /**
   * Encodes a line as integers. Its names, constants and remarks are stored in the dictionaries,
   * which count how often each one is used.
   */
  encode(rpn: Rpn): Words {
    return this.wordsOf(rpn, (dictionary, text) => dictionary.add(text));
  }

  /** Returns true if encoding `rpn` would produce `words`. The dictionaries are not modified. */
  encodesAs(rpn: Rpn, words: Words): boolean {
    const trial = this.wordsOf(rpn, (dictionary, text) => dictionary.indexOf(text) ?? -1);
    return trial.length === words.length && trial.every((word, at) => word === words[at]);
  }

  release(words: Words): void {
    for (const { code, index } of this.decode(words)) {
      if (code.textKind) this.dictionaries[code.textKind].release(index);
    }
  }

  decode(words: Words): DecodedItem[] {
    const items: DecodedItem[] = [];
    let at = 0;
    const next = (): number => words[at++] ?? -1;
    while (at < words.length) {
      const offset = at;
      const word = next();
      const code = CODES[word >> MARK_BITS];
      if (!code) throw new Error(`word ${offset} is not an instruction`);
      const index = code.textKind ? next() : 0;
      items.push({
        code,
        text: code.textKind ? this.dictionaries[code.textKind].textAt(index) : "",
        count: code.role === "indexed" ? next() : 0,
        parenthesized: (word & PARENTHESIZED) !== 0,
        option: (word & OPTION) !== 0,
        colon: (word & COLON) !== 0,
        offset,
        index,
      });
    }
    return items;
  }

  private wordsOf(rpn: Rpn, indexOf: (dictionary: Dictionary, text: string) => number): Words {
    const words: number[] = [];
    for (const { code, text, count, parenthesized, option, colon } of rpn) {
      const marks =
        (parenthesized ? PARENTHESIZED : 0) | (option ? OPTION : 0) | (colon ? COLON : 0);
      words.push((code.id << MARK_BITS) | marks);
      if (code.textKind) words.push(indexOf(this.dictionaries[code.textKind], text));
      if (code.role === "indexed") words.push(count);
    }
    return words;
  }
}
