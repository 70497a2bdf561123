const MIB = 1024 * 1024;

/** A `.dat` with its includes, or a golden. */
export const MAX_FILE_BYTES = 256 * MIB;
/** A case that is a whole file. Its output may be as large as a golden. */
export const MAX_INPUT_FILE_BYTES = 64 * MIB;
/** A case that is a part of a file, and its output. */
export const MAX_CASE_BYTES = MIB;
export const MAX_OUTPUT_BYTES = 16 * MIB;
/** Past so many cases in failing transcripts, a dry run of an update asks only whether the folder can be written. */
export const MAX_DRY_RUN_CASES = 20_000;
export const MAX_INCLUDE_DEPTH = 16;
export const DEFAULT_TIMEOUT_SECONDS = 10;

/** Whether the text takes more bytes than this in UTF-8. Short texts are not measured. */
export function exceeds(text: string, bytes: number): boolean {
  return text.length * 3 > bytes && Buffer.byteLength(text) > bytes;
}

export function overLimit(what: string, bytes: number): string {
  return `${what} is over the limit of ${bytes / MIB} MiB`;
}
