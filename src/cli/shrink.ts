// Implements `--shrink FILE[:LINE]`, which reduces a failing input to a smaller one that fails in
// the same way. Only the reduced input goes to stdout, so that it can be redirected to a test file.

import { Folders } from "../files/folders.js";
import { withFinalNewline } from "../files/line-endings.js";
import { numeral, plural } from "../report/wording.js";
import { parseTarget } from "../run/find/targets.js";
import { withFile } from "../run/probe/one-file.js";
import { shrink } from "../run/probe/shrink.js";
import { PASSED } from "./exit-status.js";
import { beforeInterrupt } from "./interrupt.js";
import { type Options, regexOf } from "./options.js";
import { note, print, showProgress } from "./terminal.js";

export async function printShrunk({ run, given }: Options, target: string): Promise<number> {
  const match = given.value("match", "a regular expression", (text) => regexOf("match", text));
  return withFile(
    parseTarget(target, new Folders()),
    { core: run.core, stage: given.text("stage"), note },
    async (suites) => {
      // If the case is a whole file and stdout is redirected, do not add a final newline: the
      // failure may depend on whether the file ends with one.
      const isWholeFile = suites[0].suite.stage.fileHolds === "the input" && !process.stdout.isTTY;
      const printInput = (input: string): Promise<void> =>
        print(isWholeFile ? input : withFinalNewline(input));
      let best: string | undefined;
      let tries = 0;
      const hideProgress = showProgress(() =>
        best === undefined
          ? "looking for the failure"
          : `shrinking: ${plural(best.length, "character")} after ${numeral(tries)} tries`,
      );
      beforeInterrupt(async () => {
        hideProgress();
        if (best === undefined) return;
        note("interrupted, so this is only the smallest so far");
        await printInput(best);
      });

      const onProgress = (smallest: string, count: number): void => {
        [best, tries] = [smallest, count];
      };
      const { original, smallest, fault } = await shrink(suites, { match, onProgress }).finally(
        hideProgress,
      );
      beforeInterrupt();
      const outcome = fault ? fault.message.split("\n")[0] : `the output matches ${match}`;
      note(
        `shrunk from ${plural(original.length, "character")} to ${numeral(smallest.length)} in ${numeral(tries)} tries: ${outcome}`,
      );
      await printInput(smallest);
      return PASSED;
    },
  );
}
