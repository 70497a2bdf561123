// From the bytes that a cram command has printed to its text in a `.t` file.
// Here a string of bytes has one character for each byte.

import { hidingRoot } from "../files/placeholders.js";
import { bytesOfText, textOfBytes } from "../files/raw-bytes.js";
import { hideScratch } from "../files/scratch.js";
import { applyReplacement, type LoadedStage } from "../protocol/loaded-stage.js";

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\r": "\\r", "\t": "\\t" };
/** What is not printable ASCII, and the bracket of what would be taken for a pattern or an escape. */
const UNSAFE = /[^ -~]|(?<= )\((?=(?:re|glob|esc)\)$)/;

/** Gives the texts that may stand for a command's output, the best first, given how to write bytes. */
export type Spellings = (write: (bytes: string) => string) => string[];

/**
 * The first text that passes, or else the one for an update to write.
 *
 * `{root}`, `{tmp}` and `replace` work on the output before it is escaped. Up to 0.4.0 they worked
 * on the escaped text, so that order is tried too, for the sake of files that were recorded then.
 */
export async function chooseText(
  stage: LoadedStage,
  spellings: Spellings,
  expected: string | undefined,
): Promise<string> {
  const replaced = (text: string): string => stage.replace.reduce(applyReplacement, text);
  const texts = spellings((bytes) => {
    const output = hideScratch(textOfBytes(Buffer.from(bytes, "latin1")));
    return annotated(bytesOfText(replaced(hidingRoot(stage.info.root)(output))).toString("latin1"));
  });
  const firstToPass = async (candidates: readonly string[]): Promise<string | undefined> => {
    for (const text of candidates) if (await passes(stage, text, expected)) return text;
    return undefined;
  };
  const passing =
    (await firstToPass(texts)) ?? (await firstToPass(spellings(annotated).map(replaced)));
  return passing ?? texts[0] ?? "";
}

async function passes(
  { options: { normalize }, format }: LoadedStage,
  text: string,
  expected: string | undefined,
): Promise<boolean> {
  if (expected === undefined) return false;
  if (text === expected) return true;
  try {
    const byStage = typeof normalize === "function" ? normalize : String;
    const [old, fresh] = [await byStage(expected), await byStage(text)];
    return format?.normalize?.(fresh, old) === format?.normalize?.(old, old);
  } catch {
    // The comparison calls `normalize` again, and reports its error.
    return false;
  }
}

/** cram drops the last byte that the shell prints. An update does so too, where that is a newline. */
export function withAndWithoutLastByte(bytes: string): string[] {
  const both = [bytes, bytes.slice(0, -1)];
  return bytes.endsWith("\n") ? both.reverse() : both;
}

/** Output as a `.t` file has it, in ASCII. */
function annotated(bytes: string): string {
  const escaped = (byte: string): string =>
    ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  const toEscape = new RegExp(`${UNSAFE.source}|\\\\`, "g");
  return bytes.replace(/[^\r\n]*(?:\r?\n|\r)|[^\r\n]+/g, (whole) => {
    const line = whole.endsWith("\n") ? whole.slice(0, -1) : `${whole} (no-eol)`;
    return UNSAFE.test(line) ? `${line.replace(toEscape, escaped)} (esc)\n` : `${line}\n`;
  });
}
