// The outputs of a test file that has a golden for each, as with `golden: { asm, bin }`.

import { hexDump, latin1Of } from "../files/hex-dump.js";
import { joinParts } from "../files/line-endings.js";

/** Text is compared without regard to its line endings, and bytes are compared exactly. */
export type Content = string | Uint8Array;

/**
 * The outputs by name. A file in a folder is named after that folder's output, as in `gen/main.js`.
 * An output that was not produced is absent.
 */
export type NamedOutputs = ReadonlyMap<string, Content>;

export function isStream(name: string): name is "stdout" | "stderr" {
  return name === "stdout" || name === "stderr";
}

export function textOfContent(content: Content): string {
  return typeof content === "string" ? content : hexDump(latin1Of(content));
}

/** Returns all the outputs as one text, for a person to read. A line such as `-- asm --` heads each. */
export function listingOf(outputs: NamedOutputs): string {
  const needsNames = [...outputs.keys()].some((name) => name !== "" && !isStream(name));
  const parts = Array.from(outputs, ([name, content]) =>
    needsNames
      ? `-- ${name.replace(/^\//, "")} --\n${textOfContent(content)}`
      : textOfContent(content),
  );
  return parts.reduce((text, part) => joinParts(text, part), "");
}
