// Writes to stdout and stderr: reports, notes, errors and the progress line.

import picocolors from "picocolors";
import type { Colors } from "picocolors/types.js";
import { bytesOfText } from "../files/raw-bytes.js";
import type { Canvas } from "../report/reporter.js";
import { inline, showHidden } from "../report/visible.js";

const CHUNK_LENGTH = 1 << 16;
const PROGRESS_DELAY_MILLISECONDS = 500;
const PROGRESS_INTERVAL_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** The number of columns reserved for the indentation and markers to the left of a diff line. */
const MARGIN = 14;
const MIN_WIDTH = 60;

export const PLAIN_CANVAS: Canvas = { colors: picocolors.createColors(false), width: 160 };

export function stdoutCanvas(): Canvas {
  const { columns } = process.stdout;
  return {
    colors: stdoutColors(),
    width: columns ? Math.max(columns - MARGIN, MIN_WIDTH) : PLAIN_CANVAS.width,
  };
}

/**
 * Decides whether to colour stdout. picocolors' own detection is not used, because it colours piped
 * output on Windows and whenever `CI` is set.
 */
function stdoutColors(): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const forced = FORCE_COLOR ? FORCE_COLOR !== "0" : undefined;
  return picocolors.createColors(
    !NO_COLOR && (forced ?? (process.stdout.isTTY === true && TERM !== "dumb")),
  );
}

/** Writes text to stdout. Resolves once the write has finished, however slow the reader is. */
export function print(text: string): Promise<void> {
  const output = text.isWellFormed() ? text : bytesOfText(text);
  return new Promise((resolve) => process.stdout.write(output, () => resolve()));
}

/** Joins lines into chunks of about 64 KB, so that a long report needs few writes. */
export function* inChunks(lines: Iterable<string>): Iterable<string> {
  let chunk = "";
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

let progressIsShown = false;

export function clearProgress(): void {
  if (progressIsShown) process.stderr.write(CLEAR_LINE);
  progressIsShown = false;
}

export function note(message: string, quoted = ""): void {
  clearProgress();
  process.stderr.write(`note: ${inline(message)}\n${showHidden(quoted)}`);
}

export function complain(who: string, message: string): void {
  clearProgress();
  process.stderr.write(`${who}: ${showHidden(message)}\n`);
}

/** A progress line on stderr. It appears only in a terminal, and only after half a second. */
export class Progress {
  private readonly started = performance.now();
  private next =
    process.stderr.isTTY && process.env.TERM !== "dumb"
      ? this.started + PROGRESS_DELAY_MILLISECONDS
      : Infinity;

  /** Redraws the line with the text from `describe`. Throttled, so it is cheap to call often. */
  show(describe: () => string | undefined): void {
    if (this.next === Infinity || performance.now() < this.next) return;
    this.next = performance.now() + PROGRESS_INTERVAL_MILLISECONDS / 2;
    const text = describe();
    if (!text) return;
    const line = `${text}, ${Math.floor((performance.now() - this.started) / 1000)} s`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    progressIsShown = true;
  }
}

/**
 * Shows a progress line that a timer redraws, so the work must not block the event loop. Returns a
 * function that stops the timer and erases the line.
 */
export function showProgress(describe: () => string | undefined): () => void {
  const progress = new Progress();
  const timer = setInterval(() => progress.show(describe), PROGRESS_INTERVAL_MILLISECONDS);
  return () => {
    clearInterval(timer);
    clearProgress();
  };
}
