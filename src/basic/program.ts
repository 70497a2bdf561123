import { BlockList } from "./block-list.js";
import type { Diagnostic } from "./diagnostic.js";
import { Encoder, type Words } from "./encoder.js";
import { recreate } from "./recreator.js";
import type { Rpn } from "./rpn.js";
import { type Translation, translate } from "./translator.js";

/**
 * An encoded line. If the line has an error, `words` is empty and `fault` keeps its source text.
 */
export interface StoredLine {
  readonly words: Words;
  readonly fault?: { readonly text: string; readonly error: Diagnostic };
}

export interface ProgramError extends Diagnostic {
  /** The index of the line that has the error, counting from 0. */
  readonly line: number;
}

/**
 * An encoded BASIC program that is edited one line at a time. Line indexes start at 0, and an index
 * that is out of range throws a `RangeError`. `insert` and `replace` return the error in the new
 * line, if it has one.
 */
export class Program {
  /** @internal */
  readonly encoder = new Encoder();
  /** @internal */
  readonly lines = new BlockList<StoredLine>();

  get length(): number {
    return this.lines.length;
  }

  /** Inserts a line before the one at `index`. An index of `length` appends. */
  insert(index: number, text: string): Diagnostic | undefined {
    this.lines.insert(index, { words: [] });
    return this.store(index, text, translate(text));
  }

  replace(index: number, text: string): Diagnostic | undefined {
    const old = this.lines.at(index);
    const translation = translate(text);
    if (translation.ok && !old.fault && this.encoder.encodesAs(translation.rpn, old.words)) {
      return undefined;
    }
    this.encoder.release(old.words);
    return this.store(index, text, translation);
  }

  remove(index: number): void {
    this.encoder.release(this.lines.at(index).words);
    this.lines.remove(index);
  }

  /** Decodes a stored line, and returns its RPN instructions. */
  rpn(index: number): Rpn {
    return this.encoder
      .decode(this.lines.at(index).words)
      .map(({ offset, index, ...item }) => item);
  }

  /**
   * Returns the source of every line, recreated from its encoded form. A line with an error is
   * returned as it was typed.
   */
  source(): string[] {
    return this.lines
      .toArray()
      .map(({ words, fault }) => fault?.text ?? recreate(this.encoder.decode(words)));
  }

  errors(): ProgramError[] {
    return this.lines
      .toArray()
      .flatMap(({ fault }, line) => (fault ? [{ line, ...fault.error }] : []));
  }

  private store(index: number, text: string, translation: Translation): Diagnostic | undefined {
    if (!translation.ok) {
      this.lines.set(index, { words: [], fault: { text, error: translation.error } });
      return translation.error;
    }
    this.lines.set(index, { words: this.encoder.encode(translation.rpn) });
    return undefined;
  }
}
