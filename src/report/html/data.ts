// The types of the JSON data that `html.ts` embeds in the HTML report and `page.ts` displays. All
// text in it is ready to display: invisible characters have already been replaced.

import type { Row } from "../golden-list.js";
import type { Step } from "../next-steps.js";

export interface PageData {
  /** The `--accept` command line, without the ids. Empty if nothing can be accepted. */
  readonly accept: string;
  /** The phrases that differ between a test run's report and a `--diff` report. */
  readonly words: Readonly<Record<"item" | "none" | "left" | "right" | "accepts" | "unit", string>>;
  readonly notices: readonly string[];
  /** The table above the cases: the stages' tallies, and then the files, grouped by label. */
  readonly overview: readonly { readonly rows: readonly Row[]; readonly unfolded: number }[];
  readonly steps: readonly Step[];
  readonly kindsHeading: string;
  readonly topics: readonly PageTopic[];
  readonly cases: readonly PageCase[];
}

/** An entry in the sidebar, by which cases can be filtered. */
export interface PageTopic {
  /** A `rare kind` of change is one that the terminal lists only under `--full`. */
  readonly group: "kind" | "rare kind" | "fault" | "mark";
  readonly title: string;
  readonly count: number;
  /** Only a kind of change has an id. */
  readonly id?: string;
  /** Where the kind of change first occurs, and in how many places. */
  readonly about?: string;
  /** Why the kind of change needs a closer look, such as `unlike the rest`. */
  readonly warning?: string;
}

export interface PageCase {
  /**
   * Why the case is on the page:
   *
   * - `repeat`: all its changes are of kinds that repeat in the run. It is hidden at first.
   * - `rest`: it has some other change or failure.
   * - `example`: it illustrates a kind that repeats. The case also appears under another role.
   * - `marked`: it is a `todo` or a `skip`.
   */
  readonly role: "example" | "rest" | "repeat" | "marked";
  /** The sidebar entries that apply to this case, as indexes into `PageData.topics`. */
  readonly topics: readonly number[];
  /**
   * Identifies the write that would update this case. Stages that share a golden have the same
   * number for a case, since one write updates them all. Absent if `--accept` cannot update it.
   */
  readonly write?: number;
  readonly place: string;
  readonly about: string;
  /** What happened to a case that has not merely changed, such as `threw: bad token`. */
  readonly label?: string;
  readonly input?: string;
  readonly command?: string;
  /** The lines below the case, such as its kept `{tmp}`, or the rare values of its kind. */
  readonly notes?: string;
}

/**
 * What a case has to show for one golden. Each case's diffs are stored in a separate `<script>`
 * element, so that the page parses them only when it needs them.
 */
export interface PageDiff {
  /** The golden's path. Empty if there is no diff, or if the path is in the case's heading. */
  readonly golden: string;
  readonly remarks?: string;
  /** True if the line numbers match those of a real file, and so should be displayed. */
  readonly isNumbered: boolean;
  readonly isHex?: true;
  readonly rows: readonly PageRow[];
}

/**
 * One row of a diff, in one of three forms: an unchanged line, a changed line, or the number of
 * unchanged lines that were left out. `old` and `fresh` are the line numbers on the two sides.
 *
 * `rank` is 2 for a change that the case is shown for when the page opens, 0 for one that
 * `--diff --accept` hides, and 1 for any other.
 */
export type PageRow =
  | readonly [old: number, fresh: number, text: string]
  | readonly [old: number, fresh: number, was: PageLine | null, is: PageLine | null, rank: number]
  | number;

/**
 * A changed line, split into stretches. A string is unchanged text. A tuple is changed text, with
 * the index of its kind of change in `PageData.topics`.
 */
export type PageLine = readonly (string | readonly [text: string, topic: number])[];

/** What the reader has chosen to see. `page.ts` keeps it current, and the other scripts read it. */
export interface Filter {
  /** The ticked entries of the sidebar, as indexes into `PageData.topics`. */
  readonly ticked: Set<number>;
  query?: RegExp;
  /** True to show one example of each kind of change that repeats, instead of every case. */
  isDigest: boolean;
}
