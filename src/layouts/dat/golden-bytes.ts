import { bytesOfText } from "../../files/raw-bytes.js";
import { readBytesInBackground } from "../../files/read.js";
import type { ByteMatcher } from "../cases.js";

const RELEASED = Buffer.alloc(0);

/**
 * The fast path for a passing `.dat` file. Most goldens are byte for byte equal to the output, so
 * each chunk of output is compared as it arrives and then discarded, with nothing decoded. A
 * mismatch is not yet a failure: the golden is then decoded and compared as text.
 */
export class GoldenBytes implements ByteMatcher {
  /** How many bytes have matched so far, or undefined after a mismatch. */
  private offset: number | undefined = 0;
  /** True if some output has been passed to `take`, and all of it has matched. */
  private hasTaken = false;

  /**
   * Reads a golden in the background. Resolves to undefined if that fails, because the later
   * attempt to read it as text will fail too, and will report why.
   */
  static load(path: string): Promise<GoldenBytes | undefined> {
    return readBytesInBackground(path).then(
      (bytes) => new GoldenBytes(bytes),
      () => undefined,
    );
  }

  private constructor(private bytes: Buffer) {}

  /** Returns the golden's bytes for decoding, and drops them here. Later calls return undefined. */
  release(): Buffer | undefined {
    const { bytes } = this;
    [this.bytes, this.offset, this.hasTaken] = [RELEASED, undefined, false];
    return bytes === RELEASED ? undefined : bytes;
  }

  take(wanted: Uint8Array): Buffer | undefined {
    if (this.offset === undefined) return undefined;
    const found = this.bytes.subarray(this.offset, this.offset + wanted.length);
    this.offset = found.equals(wanted) ? this.offset + wanted.length : undefined;
    this.hasTaken = this.offset !== undefined;
    return this.hasTaken ? found : undefined;
  }

  /** Whether everything passed to `take` has matched, and `text` is the rest of the golden. */
  endsWith(text: string): boolean {
    return this.hasTaken && this.bytes.subarray(this.offset).equals(bytesOfText(text));
  }
}
