// How a golden records a command: its stdout, then its stderr, then its exit status.
//
//     what came on stdout
//     [stderr]
//     what came on stderr
//     [exit 1]
//
// The `[stderr]` line is left out if nothing came on stderr, and the last line if the status is 0.

import { normalizeLineEndings } from "../files/line-endings.js";
import type { StageInfo } from "./stage-info.js";

const STDERR_LINE = "[stderr]\n";
/** Matches the first line that is not part of stdout. */
const AFTER_STDOUT = /^\[stderr\]\r?$|^\[exit \d+\]\s*$(?![\s\S])/m;
/** These match the last line of a recorded text, if it is a status. cram writes it as `[1]`. */
const STATUS_LINE = { cram: /(?:^|\n)\[(\d+)\]\n$/, other: /(?:^|\n)\[exit (\d+)\]\r?\n?$/ };
/** The most characters of a program's output to include in a failure message. */
const MAX_SHOWN_LENGTH = 8192;

export function withStderrLine(stderr: string): string {
  return stderr && STDERR_LINE + stderr;
}

export function exitLine(status: number): string {
  return `[exit ${status}]\n`;
}

/** Returns the exit status that a command's golden or output records. */
export function recordedStatus(text: string, { kind }: Pick<StageInfo, "kind">): number {
  return Number(STATUS_LINE[kind === "cram" ? kind : "other"].exec(text)?.[1] ?? 0);
}

/** Splits a command's recorded text into its stdout, and the stderr and status that follow. */
export function splitAfterStdout(text: string): [stdout: string, rest: string] {
  const end = AFTER_STDOUT.exec(text)?.index ?? text.length;
  return [text.slice(0, end), text.slice(end)];
}

/** Cuts the middle out of a long output, so that it fits in a message. */
export function shortened(output: string): string {
  const text = normalizeLineEndings(output);
  if (text.length <= MAX_SHOWN_LENGTH) return text;
  return `${text.slice(0, MAX_SHOWN_LENGTH / 2)}\n…\n${text.slice(-MAX_SHOWN_LENGTH / 2)}`;
}
