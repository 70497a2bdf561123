// Cuts a test file that holds several files into its parts, for a stage with `split`. With
// `split: /^-- (.+) --$/m`, this text has the parts `a.src` and `b.src`:
//
//     This line belongs to no part.
//     -- a.src --
//     import b
//     -- b.src --
//     export 1

import { reasonOf } from "./errors.js";
import { InnerNames } from "./inner-names.js";

/** A part's name that cannot be used. `line` counts from the start of the text. */
export class BadPartName extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Returns each part's text by its name, in the file's order. */
export function partsOf(text: string, split: RegExp): Record<string, string> {
  const separator = new RegExp(split.source, split.flags.replace(/[gy]/g, ""));
  const [names, parts] = [new InnerNames(), [] as [name: string, text: string][]];
  for (const [at, line] of (
    text.replace(/^\ufeff/, "").match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []
  ).entries()) {
    const match = separator.exec(line.replace(/\r?\n$|\r$/, ""));
    const last = parts.at(-1);
    if (!match) {
      if (last) last[1] += line;
      continue;
    }
    const name =
      match
        .slice(1)
        .find((group) => group !== undefined)
        ?.trim() ?? "";
    try {
      parts.push([names.add(name), ""]);
    } catch (error) {
      throw new BadPartName(at + 1, `the name of the part "${name}" ${reasonOf(error)}`);
    }
  }
  return Object.fromEntries(parts);
}
