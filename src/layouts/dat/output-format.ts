// The part of the `.dat` layout that runs in a worker: it formats outputs as transcript entries.

import { align } from "../../changes/align.js";
import { asWindows1252 } from "../../files/encoding.js";
import { MAX_OUTPUT_BYTES } from "../../files/limits.js";
import { normalizeLineEndings, withFinalNewline } from "../../files/line-endings.js";
import type { OutputFormat, SplitOutput } from "../../protocol/built-ins.js";
import { entryFor, headerFor, headerOf, piecesOf } from "../transcript.js";
import { formatCase } from "./syntax.js";

export const transcriptFormat: OutputFormat = {
  traits: {
    extension: ".dat",
    fileHolds: "all the cases",
    isFilePerCase: false,
    allowsQuiet: true,
    labelsStderr: true,
    maxOutputBytes: MAX_OUTPUT_BYTES,
  },
  stdin: (input) => `${input}\n`,
  lines: normalizeLineEndings,
  entry: (output, input) =>
    input === undefined ? withFinalNewline(output) : entryFor(input, output),
  file: (inputs) => inputs.map(formatCase).join(""),
  divide,
};

/**
 * Splits the output of a command that ran a whole `.dat` file into one entry for each case. If any
 * `Input:` header in it matches no case, the output is not split, and is returned in `opening`.
 */
function divide(
  output: string,
  inputs: readonly string[],
  clean: (text: string) => string,
): SplitOutput {
  const transcript = withFinalNewline(normalizeLineEndings(output));
  let end = transcript.length;
  while (end >= 2 && transcript.startsWith("\n\n", end - 2)) end--;
  // Set aside a byte-order mark, which would stop the first header from being recognised.
  const bom = transcript.startsWith("\ufeff\n") ? "\ufeff" : "";
  const pieces = piecesOf(transcript.slice(bom.length, end)).map((piece) => {
    const header = headerOf(piece);
    return { header, text: header + withFinalNewline(clean(piece.slice(header.length))) };
  });
  const opening = bom + (pieces[0]?.header === "" ? pieces.shift()?.text : "");
  const closing = withFinalNewline(clean(transcript.slice(end)));

  const entries = inputs.map(() => "");
  const matches = align(
    inputs.map(headerFor),
    pieces.map(({ header }) => asWindows1252(header)),
  );
  if (matches.some(([index]) => index === undefined))
    return { opening: opening + pieces.map(({ text }) => text).join(""), entries, closing };
  for (const [index = 0, position] of matches)
    if (position !== undefined) entries[index] = pieces[position]?.text ?? "";
  return { opening, entries, closing };
}
