// Writing to stdout and stderr.

import picocolors from "picocolors";
import type { Colors } from "picocolors/types.js";
import { bytesOfText } from "../files/raw-bytes.js";
import type { Canvas } from "../report/reporter.js";
import { inline, showHidden } from "../report/visible.js";

const CHUNK_LENGTH = 1 << 16;
const PROGRESS_DELAY_MILLISECONDS = 500;
const PROGRESS_INTERVAL_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** What stands before a line of a diff. */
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

/** picocolors would colour a pipe too, on Windows and wherever `CI` is set. */
function stdoutColors(): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const forced = FORCE_COLOR ? FORCE_COLOR !== "0" : undefined;
  return picocolors.createColors(
    !NO_COLOR && (forced ?? (process.stdout.isTTY === true && TERM !== "dumb")),
  );
}

/** Resolves when the text has been handed over, however slow the reader is. */
export function print(text: string): Promise<void> {
  const output = text.isWellFormed() ? text : bytesOfText(text);
  return new Promise((resolve) => process.stdout.write(output, () => resolve()));
}

/** Joins lines into pieces that are worth a write. */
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

function clearProgress(): void {
  if (progressIsShown) process.stderr.write(CLEAR_LINE);
  progressIsShown = false;
}

export function note(message: string): void {
  clearProgress();
  process.stderr.write(`note: ${inline(message)}\n`);
}

export function complain(who: string, message: string): void {
  clearProgress();
  process.stderr.write(`${who}: ${showHidden(message)}\n`);
}

/** Keeps a line of progress on a terminal, if the work takes long. What it returns takes that away. */
export function showProgress(describe: () => string | undefined): () => void {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return () => {};
  const started = performance.now();
  const timer = setInterval(() => {
    const [elapsed, text] = [performance.now() - started, describe()];
    if (!text || elapsed < PROGRESS_DELAY_MILLISECONDS) return;
    const line = `${text}, ${Math.floor(elapsed / 1000)} s`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    progressIsShown = true;
  }, PROGRESS_INTERVAL_MILLISECONDS);
  return () => {
    clearInterval(timer);
    clearProgress();
  };
}
