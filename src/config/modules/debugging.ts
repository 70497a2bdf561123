// Support for `--inspect`. A debugger sets a breakpoint by file name and line number before the
// file has loaded, when no source map is available yet. For such breakpoints to work, compiled code
// is rearranged so that each line has the same line number as in the source.

import { SourceMap } from "node:module";
import { align } from "../../changes/align.js";

const DEBUGGER_PORT = 9229;
const MAP_COMMENT = "//# sourceMappingURL=data:application/json;base64,";

let isOpen = false;

export function isDebugging(): boolean {
  return isOpen;
}

/**
 * Opens the inspector and waits for a debugger to attach. It uses Node's default port, or any free
 * port if that is taken. Node prints the address.
 */
export function waitForDebugger(): void {
  const inspector = process.getBuiltinModule("node:inspector");
  for (const port of [DEBUGGER_PORT, 0]) if (!inspector.url()) inspector.open(port, "127.0.0.1");
  inspector.waitForDebugger();
  keepOriginalLines();
}

export function keepOriginalLines(): void {
  isOpen = true;
}

/**
 * Moves each line of compiled code to its line number in the source, by joining lines and adding
 * blank ones. The code must have an inline source map, and no multi-line string literals.
 */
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

  // The compiler moves some code, such as a class field's initialiser, out of source order. Such
  // code cannot be given its original line number, so it is joined to the compiled line before it.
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
