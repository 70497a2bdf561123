import type { Pair } from "../layout.js";

/** One stretch of a transcript golden, from `start` to `end`, with the text that should stand there. */
export interface Slot extends Pair {
  readonly start: number;
  readonly end: number;
  /** What an update would write in this stretch, header included. Undefined if the case did not run. */
  readonly entry: string | undefined;
  /** The golden's text for this case. For a marked case that has moved, it comes from another slot. */
  readonly text: string;
  /** If this slot holds the text of a marked case that has moved: the slot where that case is now. */
  readonly movesTo?: Slot;
}
