// Inline: a file holds many cases and their expected text, in a format that the stage names.

import type { InlineCase } from "../../api/format.js";
import { countNewlines, normalizeLineEndings, withFinalNewline } from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import { readText } from "../../files/read.js";
import type { Layout, Outputs, Pair } from "../layout.js";
import { type ListedCase, listedCases } from "../listed-cases.js";
import { entryFor } from "../transcript.js";
import { rewriteSpans } from "./rewrite.js";

const NO_SPAN = "its format gives it no place for new text, so it cannot be updated";

export const inlineLayout: Layout = {
  find: (search, stages) => ({
    suites: stages.flatMap((stage) =>
      search
        .filesOf(stage)
        .filter((path) => search.picks(path))
        .map((path) => ({ path, stage, goldens: [{ path, exists: true }] })),
    ),
    owned: () => stages.flatMap((stage) => search.everyFileOf(stage)),
  }),
  outputOf: withFinalNewline,

  async read({ path, stage }, context) {
    const reading = { isRaw: stage.isRaw };
    const before = readText(path, context.note, reading);
    const text = normalizeLineEndings(before.text);
    const [cases = []] = await context.call("read", [text]);
    if (cases.length === 0)
      context.note?.(`the format of the stage ${stage.name} finds no case in ${displayPath(path)}`);

    const compare = (outputs: Outputs) => ({
      isMissing: false,
      pairs: () => cases.map((each, index) => pairOf(each, index, outputs.entryAt(index))),
      async rewrite(accepted: readonly Pair[]) {
        const changes = new Map(accepted.map(({ index }) => [index, outputs.entryAt(index) ?? ""]));
        return {
          path,
          before,
          reading,
          text: await rewriteSpans({ path, original: before.text, cases }, changes, context),
        };
      },
    });
    return {
      cases: listedCases(path, placed(cases, text)),
      goldens: [{ path, compare }],
      print: (outputs) =>
        cases.flatMap(({ input }, index) => {
          const output = outputs.entryAt(index);
          return output === undefined ? [] : entryFor(input.replace(/\n$/, ""), output);
        }),
    };
  },
};

function pairOf({ expected, span }: InlineCase, index: number, output: string | undefined): Pair {
  return {
    index,
    expected: withFinalNewline(expected),
    actual: output && withFinalNewline(output),
    readOnly: span ? undefined : NO_SPAN,
  };
}

/** Where a format does not say where a case ends, it runs to the end of its expected text. */
function placed(cases: readonly InlineCase[], text: string): ListedCase[] {
  let [offset, spanLine] = [0, 1];
  const lineAt = (wanted: number): number => {
    if (wanted < offset) [offset, spanLine] = [0, 1];
    spanLine += countNewlines(text.slice(offset, wanted));
    offset = wanted;
    return spanLine;
  };
  return cases.map(({ line, lastLine, name, input, expected, span, skip, todo }) => {
    const end = span
      ? lineAt(Math.max(span[0], span[1] - 1))
      : line + countNewlines(input.trimEnd()) + countNewlines(expected);
    const kind = skip ? "skip" : todo && "todo";
    return {
      line,
      lastLine: lastLine ?? Math.max(line, end),
      name,
      input,
      mark: kind ? { kind } : undefined,
    };
  });
}
