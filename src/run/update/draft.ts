// What a result keeps so that pairing and updating can work on its golden. Reports never see this.

import type { Comparison, Golden } from "../../layouts/comparison.js";
import type { Executed } from "../compare/judgement.js";
import type { Result } from "../results.js";

export interface Draft {
  readonly run: Executed;
  readonly golden: Golden;
  readonly comparison: Comparison;
}

export interface Checked extends Result {
  /** Undefined if the golden needs no more work, so that its outputs can be freed. */
  readonly draft?: Draft;
  /** The golden's real path, with links resolved. Set only if another suite may share it. */
  readonly place?: string;
  /**
   * The real paths of files that do not exist, but would replace this golden if they were created.
   * For example, `a.linux.out` may take priority over `a.out`. Set only along with `place`.
   */
  readonly hiddenBy?: readonly string[];
}

/** The results of a check, as an update needs them. */
export interface CheckedRun {
  readonly results: readonly Checked[];
  /**
   * The results of suites that the user did not select, but that were run because they share a
   * golden which the update may write.
   */
  readonly unselectedSharers: readonly Checked[];
}
