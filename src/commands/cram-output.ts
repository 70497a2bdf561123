// Converts the output of a cram command to the text that a `.t` file records, with cram's `(esc)`
// and `(no-eol)` annotations. In this file, a string named `bytes` has one character for each byte.

import { hidingRoot } from "../files/placeholders.js";
import { bytesOfText, textOfBytes } from "../files/raw-bytes.js";
import { hideScratch } from "../files/scratch.js";
import { applyReplacement, type LoadedStage } from "../protocol/loaded-stage.js";

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\r": "\\r", "\t": "\\t" };
/**
 * Matches a character that must be escaped: anything but printable ASCII, or the `(` of a trailing
 * ` (re)`, ` (glob)` or ` (esc)`, which cram would otherwise read as an annotation.
 */
const UNSAFE = /[^ -~]|(?<= )\((?=(?:re|glob|esc)\)$)/;

/**
 * Returns every acceptable way to record a command's output in a `.t` file, the preferred one
 * first. `write` converts raw output to the file's escaped form.
 */
export type Spellings = (write: (bytes: string) => string) => string[];

/**
 * A command's output can sometimes be written in a `.t` file in more than one way. Returns the
 * first form that matches the expected text. If none does, returns the form that `--update` should
 * write.
 *
 * Paths are replaced with `{root}` and `{tmp}` first. Then the stage's `replace` rules are applied,
 * and only then is the output escaped and given its `[N]` line, so that no rule can hide a status.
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
  for (const text of texts.length > 1 ? texts : [])
    if (await passes(stage, text, expected)) return text;
  return texts[0] ?? "";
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
    // Ignore the error here. The real comparison calls `normalize` again later, and reports it.
    return false;
  }
}

/**
 * Returns the last output of a `.t` file's shell both with and without its final byte. The original
 * cram tool drops that byte, so an existing test may expect either form.
 *
 * The first form returned is the one that `--update` writes. That is the shorter one if the final
 * byte is a newline, and otherwise the whole output.
 */
export function withAndWithoutLastByte(bytes: string): string[] {
  const both = [bytes, bytes.slice(0, -1)];
  return bytes.endsWith("\n") ? both.reverse() : both;
}

/** Escapes output to ASCII for a `.t` file, adding ` (esc)` and ` (no-eol)` to lines as needed. */
function annotated(bytes: string): string {
  const escaped = (byte: string): string =>
    ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  const toEscape = new RegExp(`${UNSAFE.source}|\\\\`, "g");
  return bytes.replace(/[^\r\n]*(?:\r?\n|\r)|[^\r\n]+/g, (whole) => {
    const line = whole.endsWith("\n") ? whole.slice(0, -1) : `${whole} (no-eol)`;
    return UNSAFE.test(line) ? `${line.replace(toEscape, escaped)} (esc)\n` : `${line}\n`;
  });
}
