import type { CaseTexts } from "../comparison.js";

/**
 * A range of a `.dat` file's golden, from `start` to `end`, with the new text that belongs there. A
 * slot is for one case, for one removed entry, or for the text after the last case.
 */
export interface Slot extends CaseTexts {
  readonly start: number;
  readonly end: number;
  /**
   * What an update would write in this range, header included. Undefined if the case did not run.
   */
  readonly entry: string | undefined;
  /** The golden's current text in this range, including any `Input:` header. */
  readonly text: string;
}
