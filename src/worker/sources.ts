import { statSync } from "node:fs";
import { Session } from "node:inspector";
import { delimiter, isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { LoadedCore } from "./load-core.js";

/** The files that a user's core is made of: the scripts it has loaded, and what its commands name. */
export function sourcesOf({ stages, folder }: LoadedCore): string[] {
  const commands = Object.values(stages).flatMap((stage) =>
    "command" in stage ? [stage.command] : [],
  );
  const searchPath = (process.env.PATH ?? "").split(delimiter);
  const named = commands.flatMap(([program = "", ...args]) => [
    ...[program, ...args].map((word) => resolve(folder, word)),
    ...searchPath.map((directory) => resolve(directory, program)),
  ]);
  return [...loadedScripts().filter((path) => !path.includes("node_modules")), ...named].filter(
    isFile,
  );
}

/** The debugger knows every script, whichever loader ran it. */
function loadedScripts(): string[] {
  const urls: string[] = [];
  const session = new Session();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
  session.post("Debugger.enable");
  session.disconnect();
  return urls.map((url) => (url.startsWith("file:") ? fileURLToPath(url) : url)).filter(isAbsolute);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
