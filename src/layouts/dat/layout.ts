// The `.dat` layout. Each line of a `.dat` file is a case, and its golden is a transcript of every
// case's input and output.

import { countNewlines } from "../../files/line-endings.js";
import { stageByPrefix } from "../../protocol/stage-info.js";
import type {
  Appended,
  Cases,
  Contents,
  GoldenPath,
  Layout,
  LayoutContext,
  Suite,
} from "../layout.js";
import { headerOf, inputOf, piecesOf } from "../transcript.js";
import { findClosing } from "./closing.js";
import { compareTranscript } from "./compare.js";
import { parseCases, readCases } from "./dat-file.js";
import { findDatFiles } from "./find.js";
import { GoldenBytes } from "./golden-bytes.js";
import { DAT, looksLikePartOfSuite } from "./goldens.js";
import { withCase } from "./syntax.js";

export const datLayout: Layout = {
  find: findDatFiles,
  outputOf: (entry) => entry.slice(headerOf(entry).length),
  isSuiteFile: (path) => DAT.test(path),
  mayOwn: looksLikePartOfSuite,
  leftovers: {
    viewsOf(path, stage, stages) {
      if (!/\.txt$/i.test(path) || stageByPrefix(stages, path) !== stage) return [];
      return stage.secondView ? [path, `${path.slice(0, -3)}out`] : [path];
    },
    entriesIn(golden, closing) {
      let line = 2;
      const entries = golden.slice(0, findClosing(golden, closing, () => undefined).offset);
      return piecesOf(entries).flatMap((piece) => {
        const header = headerOf(piece);
        const entry = { line, input: inputOf(header), output: piece.slice(header.length) };
        line += countNewlines(piece);
        return header === "" ? [] : entry;
      });
    },
  },
  editing: {
    append: withCase,
    parse(suite, text, context, appended) {
      const cases = parseCases(suite.path, text, suite.stage.keepBlankLines);
      return contentsOf(suite, cases, context, [], appended);
    },
  },

  async read(suite, context) {
    // Start loading the goldens first, so that a large one is read while the cases are parsed.
    const loading = goldensToCheck(suite).map(({ path, exists }) =>
      exists && context.isPlainRun ? GoldenBytes.load(path) : undefined,
    );
    const cases = readCases(suite.path, suite.stage.keepBlankLines, context.note);
    return contentsOf(suite, cases, context, await Promise.all(loading));
  },
};

function contentsOf(
  suite: Suite,
  cases: Cases,
  context: LayoutContext,
  loaded: readonly (GoldenBytes | undefined)[],
  appended?: Appended,
): Contents {
  const { stage } = suite;
  const isFileCommand = stage.kind === "file command";
  const file = { stage, cases, isFileCommand, ignoreSpace: context.ignoreSpace ?? false };
  return {
    cases,
    goldens: goldensToCheck(suite).map((golden, view) => ({
      path: golden.path,
      matcher: loaded[view],
      compare(outputs, marks, selection) {
        const added = appended && { count: appended.count, closing: appended.closings[view] };
        const transcript = { ...file, outputs, marks, selection, appended: added };
        return compareTranscript(golden, loaded[view]?.release(), transcript, context);
      },
    })),
    print: (outputs) => outputs.texts(),
  };
}

/**
 * Returns the goldens to compare. The second golden (`.out`) is optional, and is checked only if it
 * exists. But if the `.txt` is missing too, both are returned, so that an update creates both.
 */
function goldensToCheck({ goldens }: Suite): readonly GoldenPath[] {
  const [txt, out] = goldens;
  return out?.exists || !txt?.exists ? goldens : goldens.slice(0, 1);
}
