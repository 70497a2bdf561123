import { bytesOfText } from "../../files/raw-bytes.js";
import { readBytesInBackground } from "../../files/read.js";
import type { ByteMatcher } from "../layout.js";

const RELEASED = Buffer.alloc(0);

/**
 * The quick way to a pass. Most goldens hold the very bytes of their transcript, so each part is
 * compared as it arrives, with nothing decoded, and need not be kept. Where this finds a
 * difference it proves nothing, and the golden is read as text.
 */
export class GoldenBytes implements ByteMatcher {
  /** How much has matched, or undefined after a difference. */
  private offset: number | undefined = 0;

  /** Undefined if the file cannot be read. Reading it as text will fail too, and report why. */
  static load(path: string): Promise<GoldenBytes | undefined> {
    return readBytesInBackground(path).then(
      (bytes) => new GoldenBytes(bytes),
      () => undefined,
    );
  }

  private constructor(private bytes: Buffer) {}

  /** Gives the bytes up, to be read as text. */
  release(): Buffer | undefined {
    const { bytes } = this;
    [this.bytes, this.offset] = [RELEASED, undefined];
    return bytes === RELEASED ? undefined : bytes;
  }

  take(wanted: Uint8Array): Buffer | undefined {
    if (this.offset === undefined) return undefined;
    const found = this.bytes.subarray(this.offset, this.offset + wanted.length);
    this.offset = found.equals(wanted) ? this.offset + wanted.length : undefined;
    return this.offset === undefined ? undefined : found;
  }

  endsWith(text: string): boolean {
    return this.take(bytesOfText(text)) !== undefined && this.offset === this.bytes.length;
  }
}
