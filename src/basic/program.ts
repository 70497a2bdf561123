import { BlockList } from "./block-list.js";
import type { Diagnostic } from "./diagnostic.js";
import { Encoder, type Words } from "./encoder.js";
import { recreate } from "./recreator.js";
import type { Rpn } from "./rpn.js";
import { type Translation, translate } from "./translator.js";

/** A line with an error has no words, and keeps its text. */
export interface StoredLine {
  readonly words: Words;
  readonly fault?: { readonly text: string; readonly error: Diagnostic };
}

export interface ProgramError extends Diagnostic {
  /** The line's index, from 0. */
  readonly line: number;
}

/**
 * An encoded program that is edited a line at a time. Lines count from 0, and an index out of range
 * is a `RangeError`. An edit returns the error in its line, if there is one.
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

  /** A line's RPN, decoded from its words. */
  rpn(index: number): Rpn {
    return this.encoder
      .decode(this.lines.at(index).words)
      .map(({ offset, index, ...item }) => item);
  }

  /** Every line, recreated from its words, or as it was typed if it has an error. */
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
