import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { FaultKind } from "../api/report.js";
import { displayPath } from "../files/paths.js";
import type { Fault } from "./messages.js";

/** A fault that the harness has found itself, and has worded. */
export class CaseFault extends Error {
  constructor(
    readonly kind: FaultKind,
    message: string,
  ) {
    super(message);
  }
}

/** A fault after which a session can take no more cases. */
export class SessionEnded extends CaseFault {}

/** A session has come to its end before this case, which so does not run. */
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

/** What a core threw, and on a second line where: one place tells more at a glance than a stack. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return typeof error === "string" ? error : inspect(error);
  const summary = `${error.name}: ${error.message}`
    .replace(/\nRequire stack:[\s\S]*/, "")
    .trimEnd();
  const [innermost] = framesOf(error);
  return innermost ? `${summary}\nin ${innermost.place}` : summary;
}

/** The frames of the user's own code, the innermost first. `place` is `FILE:LINE`. */
function framesOf(error: unknown): { name?: string; place: string; column?: string }[] {
  if (!(error instanceof Error)) return [];
  // Node puts the place of a syntax error, or of a name that cannot be linked, above the stack.
  const stack = String(error.stack).replace(/^(.*:\d+)\n/, " at $1:1\n");
  return [...stack.matchAll(FRAME)].flatMap(([, name, file = "", line, column]) => {
    const path = file.startsWith("file:") ? fileURLToPath(file) : file;
    const isUsers = !path.startsWith(OWN_FOLDER) && !path.includes("node_modules");
    return isUsers ? { name, place: `${displayPath(path)}:${line}`, column } : [];
  });
}

/** The message of a fault or a failure, with the whole stack in place of the line that gives its innermost frame. */
export function withStack({ message = "", stack }: { message?: string; stack?: string }): string {
  return stack ? `${message.replace(/\nin .*$/, "")}\n${stack}` : message;
}
