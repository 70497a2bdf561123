// The part of each layout that runs in a worker: how to pass an input to a command, and how to
// format an output for the golden.

import { MAX_FILE_BYTES, MAX_OUTPUT_BYTES } from "../files/limits.js";
import { keepingLoneCrs, normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { isBinary } from "../files/raw-bytes.js";
import type { BuiltIns, OutputFormat } from "../protocol/built-ins.js";
import { transcriptFormat } from "./dat/output-format.js";

const BARE: OutputFormat = {
  traits: {
    fileHolds: "a copy of the input",
    isFilePerCase: false,
    allowsQuiet: false,
    labelsStderr: false,
    maxOutputBytes: MAX_OUTPUT_BYTES,
  },
  stdin: (input, isExact) => (isExact ? input : withFinalNewline(input)),
  lines: (output, isExact) => (isExact ? keepingLoneCrs(output) : normalizeLineEndings(output)),
  entry: (output) => output,
  file: ([input = ""]) => input,
};

export const OUTPUT_FORMATS: BuiltIns["outputFormats"] = {
  dat: transcriptFormat,
  files: {
    ...BARE,
    traits: {
      ...BARE.traits,
      fileHolds: "the input",
      isFilePerCase: true,
      labelsStderr: true,
      maxOutputBytes: MAX_FILE_BYTES,
    },
    stdin: (input) => input,
    lines: (output) => (isBinary(output) ? output : normalizeLineEndings(output)),
  },
  inline: BARE,
};
