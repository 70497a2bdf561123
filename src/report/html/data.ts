// The types of the JSON data that `html.ts` embeds in the HTML report and `page.ts` displays. All
// text in it is ready to display: invisible characters have already been replaced.

export interface PageData {
  /** The `--accept` command line, without the ids. Empty if nothing can be accepted. */
  readonly accept: string;
  /** The phrases that differ between a test run's report and a `--diff` report. */
  readonly words: Readonly<Record<"item" | "none" | "left" | "right" | "accepts", string>>;
  readonly topics: readonly PageTopic[];
  readonly cases: readonly PageCase[];
}

/**
 * An entry in the sidebar, by which cases can be filtered: a kind of change, or a group of other
 * failures, such as the same crash. Only a kind of change has an `id`.
 */
export interface PageTopic {
  readonly id?: string;
  readonly title: string;
  /**
   * If the change is described with a wildcard, as in `added field line: #`, a summary of the
   * values that the wildcard matched.
   */
  readonly unchecked?: string;
  readonly count: number;
  /**
   * True if the sidebar shows this entry at once. Other entries are behind a "more kinds" button.
   */
  readonly isListed: boolean;
}

export interface PageCase {
  readonly place: string;
  readonly about: string;
  /** The sidebar entries that apply to this case, as indexes into `PageData.topics`. */
  readonly topics: readonly number[];
  /**
   * Why the case is on the page:
   *
   * - `repeat`: all its changes are of kinds that repeat in the run. It is hidden at first.
   * - `rest`: it has some other change or failure.
   * - `example`: it illustrates a kind that repeats. The case also appears under another role.
   */
  readonly role: "example" | "rest" | "repeat";
  readonly input: string;
  readonly remarks: string;
  /**
   * True if regtest cannot update this case. The page omits it when it counts how many cases
   * `--accept` would update.
   */
  readonly isReadOnly?: true;
}

/**
 * The diff of a case against one golden. Each case's diffs are stored in a separate `<script>`
 * element, so that the page parses them only when it needs them.
 */
export interface PageDiff {
  /**
   * The caption for the left side of the diff. It is the golden's path, or a generic label if that
   * path is already in the case's heading.
   */
  readonly golden: string;
  /** True if the line numbers match those of a real file, and so should be displayed. */
  readonly isNumbered: boolean;
  readonly rows: readonly PageRow[];
}

/**
 * One row of a diff, in one of three forms: an unchanged line, a changed line, or the number of
 * unchanged lines that were left out. `old` and `fresh` are the line numbers on the two sides.
 */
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

/**
 * A changed line, split into stretches. A string is unchanged text. A tuple is changed text, with
 * the index of its kind of change in `PageData.topics`.
 */
export type PageLine = readonly (string | readonly [text: string, topic: number])[];
