// Reads single key presses, and lines of text, from the terminal. Node restores the terminal's mode
// when the process exits, however that happens.

import { once } from "node:events";
import { createInterface, emitKeypressEvents, type Key } from "node:readline";
import { interrupt } from "./interrupt.js";

const CTRL_C = "\x03";
export const CTRL_D = "\x04";

/**
 * Calls `use` with a function that waits for the next key, and returns its text. The end of the
 * input counts as Ctrl-D. The terminal is in raw mode only until `use` has finished.
 */
export async function withKeys<T>(use: (next: () => Promise<string>) => Promise<T>): Promise<T> {
  const { stdin } = process;
  const pressed: string[] = [];
  let wake: (() => void) | undefined;
  const onKey = (_?: unknown, { sequence = "" }: Key = { sequence: CTRL_D }): void => {
    pressed.push(sequence);
    wake?.();
  };
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on("keypress", onKey).on("end", onKey).resume();
  try {
    return await use(async () => {
      while (pressed.length === 0)
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      const key = pressed.shift() ?? "";
      return key === CTRL_C ? interrupt() : key;
    });
  } finally {
    stdin.off("keypress", onKey).off("end", onKey).setRawMode(false).pause();
  }
}

/** Asks for a line of text. Ctrl-D gives an empty one. */
export async function ask(question: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stderr, prompt: question });
  lines.on("SIGINT", interrupt).prompt();
  const [answer = ""] = await Promise.race([once(lines, "line"), once(lines, "close")]);
  lines.close();
  return answer;
}
