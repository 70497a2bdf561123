const MIB = 1024 * 1024;

/** The maximum size of a golden, or of a `.dat` file together with the files it includes. */
export const MAX_FILE_BYTES = 256 * MIB;
/** The maximum size of a test file that is one case. Its output is limited by `MAX_FILE_BYTES`. */
export const MAX_INPUT_FILE_BYTES = 64 * MIB;
/** The maximum input size of a case that is part of a file, such as a line of a `.dat`. */
export const MAX_CASE_BYTES = MIB;
/** The maximum output size of a case that shares its test file with other cases. */
export const MAX_OUTPUT_BYTES = 16 * MIB;
/**
 * Before a failing run suggests `--update`, it does a dry run to check that the update would work.
 * The dry run covers `.dat` files with at most this many cases in total. For a file that does not
 * fit within the limit, regtest checks only that the golden's folder is writable.
 */
export const MAX_DRY_RUN_CASES = 20_000;
/** The most files in an output that is a folder. Together, they may have `MAX_FILE_BYTES`. */
export const MAX_FOLDER_FILES = 20_000;
export const MAX_INCLUDE_DEPTH = 16;
export const DEFAULT_TIMEOUT_SECONDS = 10;

/**
 * True if the text is longer than `bytes` in UTF-8. A UTF-16 code unit needs at most three bytes,
 * so short texts do not have to be measured.
 */
export function exceeds(text: string, bytes: number): boolean {
  return text.length * 3 > bytes && Buffer.byteLength(text) > bytes;
}

export function overLimit(what: string, bytes: number): string {
  return `${what} is over the limit of ${bytes / MIB} MiB`;
}
