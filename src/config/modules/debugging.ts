// For `--inspect`. A debugger sets a breakpoint by a file's name and line, before the file has
// loaded and so before there is a source map to go by. It holds if each line is where it was.

import { SourceMap } from "node:module";
import { align } from "../../changes/align.js";

const DEBUGGER_PORT = 9229;
const MAP_COMMENT = "//# sourceMappingURL=data:application/json;base64,";

let isOpen = false;

export function isDebugging(): boolean {
  return isOpen;
}

/** On Node's usual port, or if that is taken, on any. Node says which. */
export function waitForDebugger(): void {
  const inspector = process.getBuiltinModule("node:inspector");
  for (const port of [DEBUGGER_PORT, 0]) if (!inspector.url()) inspector.open(port, "127.0.0.1");
  inspector.waitForDebugger();
  keepOriginalLines();
}

export function keepOriginalLines(): void {
  isOpen = true;
}

/** Joins and spaces out the lines of compiled code, which must have no string that runs over a line. */
export function onOriginalLines(code: string): string {
  const end = code.lastIndexOf(MAP_COMMENT);
  const payload = JSON.parse(
    Buffer.from(code.slice(end + MAP_COMMENT.length), "base64").toString(),
  );
  const map = new SourceMap(payload);
  const lines = code.slice(0, end).split("\n");
  const origins = lines.map((line, at) => {
    const entry: Partial<ReturnType<SourceMap["findEntry"]>> = map.findEntry(at, line.search(/\S/));
    return "originalLine" in entry && entry.generatedLine === at ? entry.originalLine : undefined;
  });

  // Code that has been moved, such as a field's, goes along with what it now follows.
  const laidOut: string[] = payload.sourcesContent[0].split("\n").map(() => "");
  const firsts = origins.map((origin, at) => (origin === origins[at - 1] ? undefined : origin));
  let row = 0;
  for (const [at, original] of align(firsts, [...laidOut.keys()])) {
    if (at === undefined) continue;
    row = original ?? row;
    if (!/^\s*\/\//.test(lines[at] ?? "")) laidOut[row] += `${lines[at]} `;
  }
  const lineForLine = {
    ...payload,
    names: [],
    mappings: `AAAA${";AACA".repeat(laidOut.length - 1)}`,
  };
  return `${laidOut.join("\n")}\n${MAP_COMMENT}${Buffer.from(JSON.stringify(lineForLine)).toString("base64")}`;
}
