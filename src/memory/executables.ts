import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { orUndefined } from "../files/errors.js";
import { realPath } from "../files/paths.js";

/** What matters of a program when its memory is checked. A script is what its interpreter is. */
export type Nature = "own" | "system" | "shell" | "static" | "sanitized";

const SHELL = /^(a|ba|da|k|z)?sh$|^(env|busybox)$/;
const SYSTEM_FOLDER = /^\/(usr\/)?(s?bin|lib\w*)\//;
/** On macOS, /usr/bin/cc only starts the compiler that is in one of these. */
const APPLE_FOLDER = /^\/(System|Library\/Developer|Applications\/Xcode[^/]*\.app)\//;
const SANITIZERS = ["__asan_init", "__tsan_init", "__msan_init", "__lsan_init"];
/** A program that is linked dynamically names its loader this near its start. */
const HEADER_BYTES = 4096;

export function natureOf(path: string): Nature {
  if (SHELL.test(basename(path))) return "shell";
  const bytes = orUndefined(() => readFileSync(path)) ?? Buffer.alloc(0);
  const header = bytes.toString("latin1", 0, HEADER_BYTES);
  const interpreter = /^#!\s*(?:\S*\/env\s+(?:-\S+\s+)*)?(\S+)/.exec(header)?.[1];
  if (interpreter) return SHELL.test(basename(interpreter)) ? "shell" : "system";
  if (header.startsWith("\x7fELF") && !/\/ld[-.\d]/.test(header)) return "static";
  const real = realPath(path);
  if (SYSTEM_FOLDER.test(real) || APPLE_FOLDER.test(real)) return "system";
  return SANITIZERS.some((symbol) => bytes.includes(symbol)) ? "sanitized" : "own";
}
