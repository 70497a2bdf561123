// Each layout's part in the worker.

import { keepingLoneCrs, normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { isBinary } from "../files/raw-bytes.js";
import type { BuiltIns, Framing } from "../protocol/built-ins.js";
import { transcriptFraming } from "./dat/framing.js";

const BARE: Framing = {
  stdin: (input, isExact) => (isExact ? input : withFinalNewline(input)),
  lines: (output, isExact) => (isExact ? keepingLoneCrs(output) : normalizeLineEndings(output)),
  entry: (output) => output,
  file: ([input = ""]) => input,
};

export const FRAMINGS: BuiltIns["framings"] = {
  dat: transcriptFraming,
  files: {
    ...BARE,
    isFileACase: true,
    stdin: (input) => input,
    lines: (output) => (isBinary(output) ? output : normalizeLineEndings(output)),
  },
  inline: BARE,
};
