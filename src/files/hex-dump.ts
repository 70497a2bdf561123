// Shows bytes as text, sixteen to a line:
//
//     00000010  00 61 73 6d 01 00 00 00  .asm....

const LINE_BYTES = 16;
/** When two long sequences differ, this many bytes are shown from just before the difference on. */
const SHOWN_BYTES = 16 * 1024;
const LINES_BEFORE = 3;

/** `bytes` has one character for each byte. `start` must be the offset at which a line begins. */
export function hexDump(bytes: string, start = 0, end = bytes.length): string {
  let text = "";
  for (let at = start; at < Math.min(end, bytes.length); at += LINE_BYTES) {
    const line = bytes.slice(at, at + LINE_BYTES);
    const digits = Buffer.from(line, "latin1")
      .toString("hex")
      .replace(/..(?!$)/g, "$& ");
    const letters = line.replace(/[^!-~]/g, ".");
    text += `${at.toString(16).padStart(8, "0")}  ${digits.padEnd(3 * LINE_BYTES)} ${letters}\n`;
  }
  return end < bytes.length ? `${text}… and ${bytes.length - end} more bytes\n` : text;
}

/** Shows two sequences of bytes. If they are long, only the part at their first difference. */
export function hexDumpsOf(expected: string, actual: string): { expected: string; actual: string } {
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const isLong = Math.max(expected.length, actual.length) > SHOWN_BYTES;
  const start = isLong ? Math.max(0, Math.floor(same / LINE_BYTES) - LINES_BEFORE) * LINE_BYTES : 0;
  const dump = (bytes: string): string => hexDump(bytes, start, start + SHOWN_BYTES);
  return { expected: dump(expected), actual: dump(actual) };
}

export function latin1Of({ buffer, byteOffset, byteLength }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("latin1");
}
