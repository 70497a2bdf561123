import { FileError } from "../errors.js";
import { readBytes } from "../files/read.js";

/**
 * The quick way to a pass. Most goldens hold the very bytes of their transcript, so each part is
 * compared as it arrives, with nothing decoded, and need not be kept. Where this finds a
 * difference it proves nothing, and the golden is read as text.
 */
export class GoldenBytes {
  private bytes: Buffer | undefined;
  /** How much has matched, or undefined after a difference. */
  private offset: number | undefined = 0;

  constructor(private readonly path: string) {}

  /** If the golden goes on with this text, its own bytes for it. */
  take(text: string): Buffer | undefined {
    const bytes = this.read();
    if (!bytes || this.offset === undefined) return undefined;
    const wanted = encodeBriefly(text);
    const found = bytes.subarray(this.offset, this.offset + wanted.length);
    this.offset = found.equals(wanted) ? this.offset + wanted.length : undefined;
    return this.offset === undefined ? undefined : found;
  }

  /** Whether all that was taken has matched, and this is the rest. */
  endsWith(text: string): boolean {
    return this.take(text) !== undefined && this.offset === this.bytes?.length;
  }

  private read(): Buffer | undefined {
    try {
      if (this.offset !== undefined) this.bytes ??= readBytes(this.path);
    } catch (error) {
      // Reading it as text will fail in the same way, and report it.
      if (!(error instanceof FileError)) throw error;
      this.offset = undefined;
    }
    return this.bytes;
  }
}

const SCRATCH = Buffer.allocUnsafeSlow(4 * 1024 * 1024);

/** The text in UTF-8, valid until the next call. */
function encodeBriefly(text: string): Buffer {
  return text.length * 3 > SCRATCH.length
    ? Buffer.from(text)
    : SCRATCH.subarray(0, SCRATCH.write(text));
}
