// The layout in which each test file is one case: the whole file is the input, and each of its
// outputs has a golden file. An output that is a folder has a golden for each file in it.

import { join } from "node:path";
import { FileError, reasonOf } from "../../files/errors.js";
import { filesIn, isDesktopFile } from "../../files/folder-contents.js";
import { MAX_INPUT_FILE_BYTES } from "../../files/limits.js";
import { joinParts } from "../../files/line-endings.js";
import { composed } from "../../files/names.js";
import { displayPath, sortNaturally } from "../../files/paths.js";
import { textOfBytes } from "../../files/raw-bytes.js";
import { decodeInput, readBytes } from "../../files/read.js";
import { isStream, listingOf, type NamedOutputs } from "../../protocol/named-outputs.js";
import { isCommand } from "../../protocol/stage-info.js";
import { listedCases, type Outputs } from "../cases.js";
import type { Golden } from "../comparison.js";
import type { GoldenPath, Layout, Suite } from "../layout.js";
import { directivesAtEnds, markFrom } from "../marks.js";
import { asCompared, compareFile, type FileCase, NOTHING_TO_COMPARE } from "./compare.js";
import { findFiles } from "./find.js";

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
      views: [undefined],
      goldens: (outputsOf) => goldensOf({ suite, input, context }, outputsIn(outputsOf(0))),
      print: (outputsOf, view) => [printed(suite, outputsIn(outputsOf(0)), view)],
    };
  },
};

/** Returns the outputs of the file's one case, or undefined if it did not run to its end. */
function outputsIn({ entryAt, recordOf, closing = "" }: Outputs): NamedOutputs | undefined {
  const { ending, outputs } = recordOf(0);
  if (ending !== "finished") return undefined;
  return outputs ?? new Map([["", joinParts(entryAt(0) ?? "", closing)]]);
}

/** `-t` prints every output, or only the first of two streams. `-to` prints the second output. */
function printed({ stage }: Suite, outputs: NamedOutputs = new Map(), view = 0): string {
  const names = stage.goldens.map(({ output }) => output);
  const isShown = (name: string): boolean =>
    (view === 0 && !names.every(isStream)) ||
    names.length === 0 ||
    `${name}/`.startsWith(`${names[view]}/`);
  return listingOf(new Map([...outputs].filter(([name]) => isShown(name))));
}

function goldensOf(test: FileCase, outputs: NamedOutputs | undefined): Golden[] {
  const { path, stage, goldens } = test.suite;
  if (!stage.hasGolden) return [{ path, output: "", compare: () => NOTHING_TO_COMPARE }];
  return goldens.flatMap((golden, at): Golden[] => {
    const { output = "", isFolder } = stage.goldens[at] ?? {};
    const files = isFolder ? filesOfFolder(golden, output, outputs) : [[golden, output] as const];
    if (files.length === 0)
      return [{ path: golden.path, output, compare: () => NOTHING_TO_COMPARE }];
    return files.map(([file, name]) => ({
      path: file.path,
      output,
      compare: (marks) =>
        compareFile(test, file, outputs && { content: outputs.get(name) }, marks.size > 0),
    }));
  });
}

/**
 * Returns a golden for each file that is either in the golden folder or in the output, together with
 * the name that it has among the outputs.
 */
function filesOfFolder(
  { path: folder }: GoldenPath,
  output: string,
  outputs: NamedOutputs | undefined,
): (readonly [GoldenPath, string])[] {
  if (!outputs) return [];
  const prefix = `${output}/`;
  const produced = [...outputs.keys()].flatMap((name) =>
    name.startsWith(prefix) ? name.slice(prefix.length) : [],
  );
  const stored = new Set(storedIn(folder).keys());
  // macOS may list an accented letter in another Unicode form than the one that was written.
  const byForm = new Map(Array.from(stored, (name) => [composed(name), name]));
  const files = new Map(
    produced.map((name) => [stored.has(name) ? name : (byForm.get(composed(name)) ?? name), name]),
  );
  for (const name of stored) if (!files.has(name) && !isDesktopFile(name)) files.set(name, name);
  return sortNaturally([...files], ([name]) => name).map(([name, own]) => [
    { path: join(folder, name), exists: stored.has(name), folder },
    prefix + own,
  ]);
}

export function storedIn(folder: string): Map<string, string> {
  try {
    return filesIn(folder);
  } catch (error) {
    throw new FileError(
      `cannot use the folder ${displayPath(folder)} as a golden: ${reasonOf(error)}`,
    );
  }
}
