import type { Pair } from "../layout.js";

/**
 * A range of a `.dat` file's golden, from `start` to `end`, with the new text that belongs there. A
 * slot is for one case, for one removed entry, or for the text after the last case.
 */
export interface Slot extends Pair {
  readonly start: number;
  readonly end: number;
  /**
   * What an update would write in this range, header included. Undefined if the case did not run.
   */
  readonly entry: string | undefined;
  /**
   * The golden's current text for this case, including its `Input:` header. For a `todo` or `skip`
   * case that has moved, this is the text at the case's old position.
   */
  readonly text: string;
  /**
   * If the user moves a `todo` or `skip` case within the `.dat`, its expected text is left in the
   * wrong part of the golden. For that text, this is where an update should put it.
   */
  readonly movesTo?: Slot;
}
