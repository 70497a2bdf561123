// Compares one output of a test file with its golden, and builds the golden's new contents.

import { decodeOutput } from "../../files/encoding.js";
import { latin1Of } from "../../files/hex-dump.js";
import {
  normalizeLineEndings,
  usualLineEnding,
  withFinalNewline,
} from "../../files/line-endings.js";
import { withRootAsIn } from "../../files/placeholders.js";
import { isBinary } from "../../files/raw-bytes.js";
import { readBytes, readText } from "../../files/read.js";
import { splitAfterStdout } from "../../protocol/command-text.js";
import type { Content } from "../../protocol/named-outputs.js";
import type { CaseTexts, Comparison } from "../comparison.js";
import {
  conflictsIn,
  describeConflict,
  hasOpeningMarker,
  IN_MARKED_TEXT,
  UnresolvedConflict,
} from "../conflicts.js";
import type { LayoutContext, Suite } from "../layout.js";
import type { FileGolden } from "./find.js";
import { inFormOf } from "./json/rewrite.js";

export interface FileCase {
  readonly suite: Suite;
  readonly input: string;
  readonly context: LayoutContext;
}

/**
 * The comparison for a stage with `golden: false`, and for a folder with no files. The case fails
 * only for another reason, such as an exception or a bad exit code.
 */
export const NOTHING_TO_COMPARE: Comparison = {
  file: "needless",
  cost: 0,
  caseTexts: () => [{ index: 0, expected: "", actual: "" }],
  rewrite: () => Promise.reject(new Error("there is no golden to write")),
};

/**
 * `ran` is undefined if the case did not run to its end. Its `content` is undefined if the case ran,
 * but did not produce this output.
 */
export function compareFile(
  test: FileCase,
  golden: FileGolden,
  ran: { readonly content: Content | undefined } | undefined,
  isMarked: boolean,
): Comparison {
  const { goldens } = test.suite;
  const content = ran?.content;
  const mayBeAbsent =
    isMissingEmpty(test, golden) ||
    (ran ? content === undefined : goldens.some(({ exists }) => exists));
  const file = golden.exists ? "present" : mayBeAbsent || isMarked ? "needless" : "missing";
  const common = {
    index: 0,
    place: 0,
    expected: mayBeAbsent ? "" : undefined,
    refusal: golden.refusal,
  };
  const own =
    typeof content === "string"
      ? compareText(test, golden, content, common, isMarked)
      : compareBytes(test, golden, ran, common);
  // A marked case that did not run has no output, but a conflict in its text must still be resolved.
  const [{ expected = "" } = {}] = !ran && isMarked ? own.caseTexts() : [];
  const [conflict] = expected && !hasOpeningMarker(test.input) ? conflictsIn(expected) : [];
  if (conflict) throw new UnresolvedConflict(golden.path, conflict, IN_MARKED_TEXT);
  return { file, cost: 0, ...own };
}

/** In a golden folder, the set of files counts, so there an empty file is not the same as none. */
function isMissingEmpty({ suite }: FileCase, { folder }: FileGolden): boolean {
  return suite.stage.isMissingEmpty && folder === undefined;
}

type Part = Pick<Comparison, "caseTexts" | "rewrite" | "sharing">;
type Common = Omit<CaseTexts, "actual">;

/** Also handles an output that is not there, since its golden may hold anything. */
function compareBytes(
  test: FileCase,
  golden: FileGolden,
  ran: { readonly content: Content | undefined } | undefined,
  common: Common,
): Part {
  const { path, exists, folder, hidesAnother } = golden;
  const isEmptyNone = isMissingEmpty(test, golden);
  const bytes = ran?.content as Uint8Array | undefined;
  const before = exists ? readBytes(path) : undefined;
  const text =
    before && !bytes && !before.includes(0)
      ? asCompared(decodeOutput(before, undefined))
      : undefined;
  const isUnproduced = ran !== undefined && !bytes && !(isEmptyNone && !before?.length);
  const texts: CaseTexts = {
    ...common,
    expected: text ?? (before ? before.toString("latin1") : common.expected),
    actual: ran && (bytes ? latin1Of(bytes) : ""),
    isBytes: bytes !== undefined || (before !== undefined && text === undefined),
    isUnproduced,
    ...(isUnproduced && hidesAnother && { refusal: HIDES_ANOTHER }),
  };
  const isRemoval = !bytes || (isEmptyNone && bytes.length === 0 && !hidesAnother);
  return {
    caseTexts: () => [texts],
    rewrite: async () => ({ path, folder, before, bytes: bytes ?? new Uint8Array(), isRemoval }),
    sharing: {
      asWritten: async () => [texts.actual ?? ""],
      isIntactIn: async (write) => !write.isRemoval || isRemoval,
    },
  };
}

const HIDES_ANOTHER =
  "it is not deleted, since the next golden in the stage's list would take its place; delete both by hand";

function compareText(
  test: FileCase,
  golden: FileGolden,
  printed: string,
  common: Common,
  isMarked: boolean,
): Part {
  const { suite, input, context } = test;
  const { stage, path: testPath } = suite;
  const { path, exists, folder, hidesAnother, keepsForm } = golden;
  // A program may write NULs into a folder's files, so there they are no sign of UTF-16.
  const needsBom = stage.isRaw || folder !== undefined;
  const reading = { like: printed, isRaw: stage.isRaw, needsBom };
  const before = exists ? readText(path, context.note, reading) : undefined;
  const output = withRootAsIn(before?.text ?? "", printed, stage.root);
  const expected = before ? asCompared(before.text) : common.expected;
  const texts = { ...common, expected, actual: asCompared(output) };
  if (expected !== texts.actual) {
    const [inInput] = hasOpeningMarker(expected) || isMarked ? [] : conflictsIn(input);
    const [inGolden] = [input, output].some(hasOpeningMarker) ? [] : conflictsIn(expected ?? "");
    if (inGolden && isMarked) throw new UnresolvedConflict(path, inGolden, IN_MARKED_TEXT);
    if (inGolden)
      context.note?.(
        describeConflict(path, inGolden, "regtest --update writes the output in its place"),
      );
    if (inInput)
      context.note?.(
        describeConflict(testPath, inInput, "resolve it, unless the markers are part of the test"),
      );
  }
  const newText = async (): Promise<string> => {
    if (!before || isBinary(output) || isBinary(before.text)) return output;
    const kept = keepsForm
      ? await keepingForm(before.text, output, stage.omit, context)
      : undefined;
    return kept ?? output.replaceAll("\n", usualLineEnding(before.text));
  };
  const mayBeRemoved = isMissingEmpty(test, golden) && !hidesAnother;
  return {
    caseTexts: () => [texts],
    async rewrite() {
      const text = await newText();
      return { path, folder, before, reading, text, isRemoval: mayBeRemoved && text === "" };
    },
    sharing: {
      asWritten: async () => [asCompared(await newText())],
      isIntactIn: async ({ isRemoval }) => !isRemoval || mayBeRemoved,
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
  omit: readonly string[],
  context: LayoutContext,
): Promise<string | undefined> {
  const [stdout, rest] = splitAfterStdout(output);
  const json = inFormOf(splitAfterStdout(golden)[0], stdout, omit);
  if (json === undefined) return undefined;
  const ending = usualLineEnding(golden);
  const text =
    rest === "" ? json : json.replace(/[\r\n]*$/, ending) + rest.replaceAll("\n", ending);
  const texts = { expected: asCompared(text), actual: asCompared(output) };
  const [passes] = await context.areEqual([texts]);
  return passes ? text : undefined;
}

export function asCompared(text: string): string {
  return isBinary(text) ? text : withFinalNewline(normalizeLineEndings(text));
}
