// Classifies a program, so that `memtest` can decide whether valgrind can and should check it.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { orUndefined } from "../files/errors.js";
import { realPath } from "../files/paths.js";

/**
 * The kinds of program that `memtest` treats differently: the user's own, one installed with the
 * system, a shell, one that is statically linked, and one built with a sanitizer. A script counts
 * as "shell" if its interpreter is a shell, and otherwise as "system".
 */
export type Nature = "own" | "system" | "shell" | "static" | "sanitized";

const SHELL = /^(a|ba|da|k|z)?sh$|^(env|busybox)$/;
const SYSTEM_FOLDER = /^\/(usr\/)?(s?bin|lib\w*)\//;
/**
 * Matches the system folders of macOS. They include Xcode's, because /usr/bin/cc is only a stub
 * that starts the real compiler from there.
 */
const APPLE_FOLDER = /^\/(System|Library\/Developer|Applications\/Xcode[^/]*\.app)\//;
const SANITIZERS = ["__asan_init", "__tsan_init", "__msan_init", "__lsan_init"];
/**
 * How much of a file to search for the name of the dynamic loader (such as `/lib/ld-linux.so`). A
 * dynamically linked program names its loader within this many bytes of its start.
 */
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
