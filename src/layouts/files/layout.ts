// The layout in which each test file is one case: the whole file is the input, and a separate
// golden file contains the expected output.

import { MAX_INPUT_FILE_BYTES } from "../../files/limits.js";
import {
  normalizeLineEndings,
  usualLineEnding,
  withFinalNewline,
} from "../../files/line-endings.js";
import { withRootAsIn } from "../../files/placeholders.js";
import { isBinary, textOfBytes } from "../../files/raw-bytes.js";
import { decodeInput, readBytes, readText } from "../../files/read.js";
import { splitAfterStdout } from "../../protocol/command-text.js";
import { isCommand } from "../../protocol/stage-info.js";
import { listedCases, type Outputs } from "../cases.js";
import type { Comparison } from "../comparison.js";
import {
  conflictsIn,
  describeConflict,
  hasOpeningMarker,
  IN_MARKED_TEXT,
  UnresolvedConflict,
} from "../conflicts.js";
import type { Layout, LayoutContext, Suite } from "../layout.js";
import { directivesAtEnds, markFrom } from "../marks.js";
import { type FileGolden, findFiles } from "./find.js";
import { inFormOf } from "./json/rewrite.js";

/**
 * The comparison for a stage with `golden: false`. Output is not checked, so a case fails only for
 * another reason, such as an exception or a bad exit code.
 */
const ALWAYS_PASSES: Comparison = {
  file: "needless",
  cost: 0,
  caseTexts: () => [{ index: 0, expected: "", actual: "" }],
  rewrite: () => Promise.reject(new Error("there is no golden to write")),
};

export const filesLayout: Layout = {
  find: findFiles,
  outputOf: asCompared,

  async read(suite, context) {
    const { path, stage } = suite;
    const bytes = readBytes(path, MAX_INPUT_FILE_BYTES);
    const input = isCommand(stage) ? textOfBytes(bytes) : decodeInput(path, bytes, context.note);
    const mark = markFrom([...directivesAtEnds(input, path).values()], stage);
    return {
      cases: listedCases(path, [{ input, line: 1, lastLine: Infinity, mark }]),
      views: suite.goldens.map(() => undefined),
      goldens: (outputsOf) =>
        !stage.hasGolden
          ? [{ path, output: "", compare: () => ALWAYS_PASSES }]
          : suite.goldens.map((golden, view) => ({
              path: golden.path,
              output: stage.goldens[view]?.stream ?? "",
              compare: (marks) =>
                compare(suite, golden, wholeOutput(outputsOf(view)), {
                  ...context,
                  input,
                  isMarked: marks.size > 0,
                }),
            })),
      print: (outputs) => [wholeOutput(outputs) ?? ""],
    };
  },
};

/**
 * Returns the output of the file's one case, followed by any text that the stage printed when it
 * was closed.
 */
function wholeOutput(outputs: Outputs): string | undefined {
  const entry = outputs.entryAt(0);
  return entry !== undefined && outputs.closing ? withFinalNewline(entry) + outputs.closing : entry;
}

function compare(
  { stage, path: file }: Suite,
  { path, exists, refusal, hidesAnother, keepsForm }: FileGolden,
  printed: string | undefined,
  context: LayoutContext & { readonly input: string; readonly isMarked: boolean },
): Comparison {
  const reading = { like: printed, isRaw: stage.isRaw, needsMark: stage.isRaw };
  const before = exists ? readText(path, context.note, reading) : undefined;
  const output = printed && withRootAsIn(before?.text ?? "", printed, stage.root);
  const texts = {
    index: 0,
    place: 0,
    expected: before ? asCompared(before.text) : stage.isMissingEmpty ? "" : undefined,
    actual: output && asCompared(output),
    refusal,
  };
  if (texts.expected !== texts.actual) {
    const { input, isMarked, note } = context;
    const [inInput] = hasOpeningMarker(texts.expected) || isMarked ? [] : conflictsIn(input);
    const [inGolden] = [input, output].some(hasOpeningMarker)
      ? []
      : conflictsIn(texts.expected ?? "");
    if (inGolden && isMarked) throw new UnresolvedConflict(path, inGolden, IN_MARKED_TEXT);
    if (inGolden)
      note?.(describeConflict(path, inGolden, "regtest --update writes the output in its place"));
    if (inInput)
      note?.(
        describeConflict(file, inInput, "resolve it, unless the markers are part of the test"),
      );
  }
  const newText = async (): Promise<string> => {
    const text = output ?? "";
    if (!before || isBinary(text) || isBinary(before.text)) return text;
    const kept = keepsForm ? await keepingForm(before.text, text, context) : undefined;
    return kept ?? text.replaceAll("\n", usualLineEnding(before.text));
  };
  return {
    file: before ? "present" : stage.isMissingEmpty || context.isMarked ? "needless" : "missing",
    cost: 0,
    caseTexts: () => [texts],
    sharing: {
      isIntactIn: async ({ isRemoval }) => !isRemoval || (stage.isMissingEmpty && !hidesAnother),
      asWritten: async () => [asCompared(await newText())],
    },
    async rewrite() {
      const text = await newText();
      if (stage.isMissingEmpty && text === "" && !hidesAnother)
        return { path, before, reading, text, isRemoval: true };
      return { path, before, reading, text };
    },
  };
}

/**
 * Returns the output rewritten with the JSON golden's formatting and key order. Returns undefined
 * if that is not possible, or if the case would not pass against the rewritten text.
 */
async function keepingForm(
  golden: string,
  output: string,
  context: LayoutContext,
): Promise<string | undefined> {
  const [stdout, rest] = splitAfterStdout(output);
  const json = inFormOf(splitAfterStdout(golden)[0], stdout);
  if (json === undefined) return undefined;
  const ending = usualLineEnding(golden);
  const text =
    rest === "" ? json : json.replace(/[\r\n]*$/, ending) + rest.replaceAll("\n", ending);
  const texts = { expected: asCompared(text), actual: asCompared(output) };
  const [passes] = await context.areEqual([texts]);
  return passes ? text : undefined;
}

function asCompared(text: string): string {
  return isBinary(text) ? text : withFinalNewline(normalizeLineEndings(text));
}
