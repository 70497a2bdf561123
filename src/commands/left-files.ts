// Reads the files and folders that a command has left in its `{tmp}`, and that have goldens.

import { lstatSync } from "node:fs";
import { join } from "node:path";
import { orUndefined, reasonOf } from "../files/errors.js";
import { filesIn } from "../files/folder-contents.js";
import { isWithin, realPath } from "../files/paths.js";
import { readBytes } from "../files/read.js";
import { CaseFault } from "../protocol/faults.js";
import type { Content } from "../protocol/named-outputs.js";
import type { GoldenTemplates } from "../protocol/stage-info.js";

/** Matches a byte that is not valid text, or a control character other than white space and ESC. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: coloured text has ESC in it
const NOT_TEXT = /\p{Cs}|[^\P{Cc}\t-\r\x1b]/u;

/** `decode` turns a file's bytes into text. A file that is not text is returned as bytes. */
export function readLeftFiles(
  tmp: string,
  goldens: readonly GoldenTemplates[],
  decode: (bytes: Buffer) => string,
): Map<string, Content> {
  const files = new Map<string, Content>();
  const read = (name: string): void => {
    const bytes = readBytes(join(tmp, name));
    const text = bytes.includes(0) ? "\0" : decode(bytes);
    files.set(name, NOT_TEXT.test(text) ? new Uint8Array(bytes) : text);
  };
  for (const { output, isFolder } of goldens) {
    const path = join(tmp, output);
    if (!orUndefined(() => lstatSync(path))) continue;
    try {
      if (!isWithin(realPath(tmp), realPath(path)))
        throw new Error("it is a link that leaves {tmp}");
      if (isFolder) for (const name of filesIn(path).keys()) read(`${output}/${name}`);
      else read(output);
    } catch (error) {
      const reason = reasonOf(error).replace(/^cannot read .*?: /, "");
      throw new CaseFault("threw", `cannot read the output {tmp}/${output}: ${reason}`);
    }
  }
  return files;
}
