// What the page is given. All its text is ready to show.

export interface PageData {
  /** The command that accepts kinds, but for their ids. Empty where nothing can be accepted. */
  readonly accept: string;
  /** Those that differ between a run and `--diff`. */
  readonly words: Readonly<Record<"item" | "none" | "left" | "right" | "accepts", string>>;
  readonly topics: readonly PageTopic[];
  readonly cases: readonly PageCase[];
}

/** A kind of change, which has an id, or a sort of fault. */
export interface PageTopic {
  readonly id?: string;
  readonly title: string;
  /** What to say of it, if it is an unchecked kind. */
  readonly unchecked?: string;
  readonly count: number;
  /** The others are folded. */
  readonly isListed: boolean;
}

export interface PageCase {
  readonly place: string;
  readonly about: string;
  /** Places in the list of topics. */
  readonly topics: readonly number[];
  /** Kinds that repeat explain all of a `repeat`. An `example` of them is a part of a case that has an entry of its own too. */
  readonly role: "example" | "rest" | "repeat";
  readonly input: string;
  readonly remarks: string;
  /** Its file is not updatable. */
  readonly isReadOnly?: true;
}

/** Each case's diffs are in an element of their own, which is parsed only when they are shown. */
export interface PageDiff {
  /** What to call the left side. */
  readonly golden: string;
  /** Its lines are those of a file. */
  readonly isNumbered: boolean;
  readonly rows: readonly PageRow[];
}

/** A line that is the same, a line that differs, or a count of same lines that were left out. */
export type PageRow =
  | readonly [old: number, fresh: number, text: string]
  | readonly [
      old: number,
      fresh: number,
      was: PageLine | null,
      is: PageLine | null,
      isInFocus: 0 | 1,
    ]
  | number;

/** Unchanged text, and changed text with its topic. */
export type PageLine = readonly (string | readonly [text: string, topic: number])[];
