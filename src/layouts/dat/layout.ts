// A `.dat` has a case a line, and its golden is a transcript of them all.

import { isCommand } from "../../protocol/stage-info.js";
import type { Cases, Contents, GoldenPath, Host, Layout, Suite } from "../layout.js";
import { headerOf } from "../transcript.js";
import { compareTranscript } from "./compare.js";
import { readCases } from "./dat-file.js";
import { findDatFiles } from "./find.js";
import { GoldenBytes } from "./golden-bytes.js";

export const datLayout: Layout = {
  find: findDatFiles,
  outputOf: (entry) => entry.slice(headerOf(entry).length),

  async read(suite, host) {
    // A large golden is read on another thread meanwhile.
    const loading = goldensToCheck(suite, host).map(({ path, exists }) =>
      exists && host.isPlainRun ? GoldenBytes.load(path) : undefined,
    );
    const cases = readCases(suite.path, suite.stage.keepBlankLines, host.note);
    return contentsOf(suite, cases, host, await Promise.all(loading));
  },
};

export function contentsOf(
  suite: Suite,
  cases: Cases,
  host: Host,
  loaded: readonly (GoldenBytes | undefined)[] = [],
): Contents {
  const { isRaw, kind } = suite.stage;
  // Each of a command's new outputs is looked at, for a status that tells of trouble.
  const isTakenWhole = host.writing !== "chosen" && !isCommand(suite.stage);
  const rules = { isFileCommand: kind === "file command", ignoreSpace: host.ignoreSpace ?? false };
  return {
    cases,
    goldens: goldensToCheck(suite, host).map((golden, view) => ({
      path: golden.path,
      follower: loaded[view],
      compare: (outputs, marks, selection) =>
        compareTranscript(
          { ...golden, bytes: loaded[view]?.release(), isRaw, isTakenWhole, note: host.note },
          { cases, outputs, marks, selection, ...rules },
        ),
    })),
    print: (outputs) => outputs.texts(),
  };
}

/** The second view is optional, but a new `.txt` comes with its `.out`. */
function goldensToCheck({ goldens }: Suite, { writing }: Host): readonly GoldenPath[] {
  const [txt, out] = goldens;
  return out?.exists || (writing && !txt?.exists) ? goldens : goldens.slice(0, 1);
}
