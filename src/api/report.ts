// The JSON report. Users' programs read it: fields may be added, but never changed or taken away.

import type { GoldenResult, Summary } from "./verdicts.js";

export interface Report {
  readonly version: 1;
  readonly ok: boolean;
  readonly summary: Summary;
  readonly results: readonly GoldenResult[];
  /** Where a group has several replacements, `from` and `to` list them, joined by `, `. */
  readonly groups: readonly {
    readonly count: number;
    readonly from: string;
    readonly to: string;
  }[];
  readonly orphans: readonly string[];
}
