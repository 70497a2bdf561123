// Reads the expected texts in orphans: goldens whose test file was renamed or deleted. For example,
// renaming `a.dat` to `b.dat` leaves `a.txt` behind. Its entries can then be paired with the cases
// of `b.dat`, which has no golden yet.

import { orUndefined } from "../../files/errors.js";
import { countNewlines } from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import { decodeFile, readBytes } from "../../files/read.js";
import { findClosing } from "../../layouts/dat/closing.js";
import { OUTPUT_NAMES } from "../../layouts/dat/goldens.js";
import { asCompared } from "../../layouts/files/compare.js";
import type { Stray } from "../../layouts/layout.js";
import { headerOf, inputOf, outputOf, piecesOf } from "../../layouts/transcript.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Checked } from "../update/draft.js";
import { type OldEntry, placeIn } from "./unmatched.js";

/** A larger file is read only if it is surely a golden, since it may be anybody's data. */
const MAX_UNSURE_BYTES = 4 << 20;

/** Returns a golden's text as it is compared, or its bytes if it is not text. */
export function textIn(path: string, { isRaw }: StageInfo, limit?: number): string | undefined {
  const file = orUndefined(() => decodeFile(path, readBytes(path, limit), undefined, { isRaw }));
  return file
    ? asCompared(file.text)
    : orUndefined(() => readBytes(path, limit).toString("latin1"));
}

/** Returns the expected texts in the orphans of one output of a stage. `results` are its goldens. */
export function readLeftovers(
  orphans: readonly Stray[],
  stage: StageInfo,
  results: readonly Checked[],
): OldEntry[] {
  if (orphans.length === 0) return [];
  // Ignore the entries that a current golden already has. For example, after `a.dat` is renamed to
  // `b.dat`, an update writes `b.txt`. `a.txt` still has the same entries until it is pruned.
  const recorded = new Set(stage.isFilePerCase ? [] : results.flatMap(recordedEntries));
  return orphans.flatMap(({ path, output, isSurelyGolden }): OldEntry[] => {
    const text = textIn(path, stage, isSurelyGolden ? undefined : MAX_UNSURE_BYTES);
    if (text === undefined) return [];
    const golden = displayPath(path);
    const common = { golden, place: placeIn(golden, 0) };
    if (stage.isFilePerCase) return [{ ...common, line: 1, input: undefined, text, output: text }];
    const { closing } =
      results[0]?.draft?.run.execution.outputs(OUTPUT_NAMES.indexOf(output)) ?? {};
    const lastLine = text.slice(text.lastIndexOf("\n", text.length - 2) + 1);
    let next = 2;
    return piecesOf(text.slice(0, findClosing(text, closing, () => undefined).offset)).flatMap(
      (piece) => {
        const [line, input, output] = [next, inputOf(headerOf(piece)), outputOf(piece)];
        next += countNewlines(piece);
        const isUnused = headerOf(piece) !== "" && !recorded.has(`${input}\0${output}`);
        return isUnused ? { ...common, line, input, text: input, output, lastLine } : [];
      },
    );
  });
}

/** Returns a key, made of input and expected text, for each case that has an entry in the golden. */
function recordedEntries({ draft }: Checked): string[] {
  return [...(draft?.comparison.caseTexts() ?? [])]
    .filter(({ removed, expected }) => !removed && expected !== undefined)
    .map(({ index, expected }) => `${draft?.run.cases.at(index)}\0${expected}`);
}
