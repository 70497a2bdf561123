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
  return error instanceof CaseFault
    ? { index, kind: error.kind, message: error.message }
    : { index, kind: "threw", message: describeError(error) };
}

const FRAME = /^\s+at (?:async )?(?:.*? \()??((?:file:\/\/|\/|[A-Za-z]:\\).*?):(\d+):\d+\)?$/gm;
const OWN_FOLDER = fileURLToPath(new URL(".", import.meta.url));

/** What a core threw, and on a second line where: one place tells more at a glance than a stack. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return typeof error === "string" ? error : inspect(error);
  const summary = `${error.name}: ${error.message}`
    .replace(/\nRequire stack:[\s\S]*/, "")
    .trimEnd();
  // Node puts the place of a syntax error, or of a name that cannot be linked, above the stack.
  const stack = String(error.stack).replace(/^(.*:\d+)\n/, " at $1:1\n");
  for (const [, place = "", line] of stack.matchAll(FRAME)) {
    const path = place.startsWith("file:") ? fileURLToPath(place) : place;
    if (!path.startsWith(OWN_FOLDER) && !path.includes("node_modules")) {
      return `${summary}\nin ${displayPath(path)}:${line}`;
    }
  }
  return summary;
}
