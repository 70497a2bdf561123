// Turns thrown errors into faults. A fault is a failure of a case other than wrong output, such as
// an exception, a crash or a timeout.

import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { FaultKind } from "../api/report.js";
import { displayPath } from "../files/paths.js";
import type { Fault } from "./messages.js";

/** A failure detected by regtest itself. Its message is shown as it is, without a stack trace. */
export class CaseFault extends Error {
  constructor(
    readonly kind: FaultKind,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Thrown when the process that a file's cases share has exited or been killed during a case. That
 * case fails, and the later ones cannot run.
 */
export class SessionEnded extends CaseFault {}

/**
 * Thrown when the process that a file's cases share ended before the current case, which therefore
 * does not run.
 */
export class SessionOver extends Error {}

export function faultOf(index: number, error: unknown): Fault {
  if (error instanceof CaseFault) return { index, kind: error.kind, message: error.message };
  const stack = framesOf(error).map(({ name, place, column }) =>
    name ? `at ${name} (${place}:${column})` : `at ${place}:${column}`,
  );
  const fault = { index, kind: "threw", message: describeError(error) } as const;
  return stack.length > 0 ? { ...fault, stack: stack.join("\n") } : fault;
}

const FRAME = /^\s+at (?:async )?(?:(.*?) \()??((?:file:\/\/|\/|[A-Za-z]:\\).*?):(\d+):(\d+)\)?$/gm;
const OWN_FOLDER = fileURLToPath(new URL(".", import.meta.url));

/**
 * Describes an error thrown by the code under test. A second line gives the innermost location in
 * the user's code, which is quicker to read than a full stack trace.
 */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return typeof error === "string" ? error : inspect(error);
  const summary = `${error.name}: ${error.message}`
    .replace(/\nRequire stack:[\s\S]*/, "")
    .trimEnd();
  const [innermost] = framesOf(error);
  return innermost ? `${summary}\nin ${innermost.place}` : summary;
}

/** Returns the stack frames in the user's own code, innermost first. `place` is `FILE:LINE`. */
function framesOf(error: unknown): { name?: string; place: string; column?: string }[] {
  if (!(error instanceof Error)) return [];
  // For a syntax error or an import of a missing export, Node puts `FILE:LINE` on a line above the
  // stack trace. Rewrite that line as an ordinary frame.
  const stack = String(error.stack).replace(/^(.*:\d+)\n/, " at $1:1\n");
  return [...stack.matchAll(FRAME)].flatMap(([, name, file = "", line, column]) => {
    const path = file.startsWith("file:") ? fileURLToPath(file) : file;
    const isUsers = !path.startsWith(OWN_FOLDER) && !path.includes("node_modules");
    return isUsers ? { name, place: `${displayPath(path)}:${line}`, column } : [];
  });
}

/** Returns a failure's message, with its last `in FILE:LINE` line replaced by the full stack. */
export function withStack({ message = "", stack }: { message?: string; stack?: string }): string {
  return stack ? `${message.replace(/\nin .*$/, "")}\n${stack}` : message;
}
