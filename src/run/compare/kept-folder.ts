// Completes what a failure shows of its command, and keeps the command's `{tmp}` if it ran alone.

import { mkdtempSync, renameSync, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import type { Failure } from "../../api/report.js";
import { orUndefined } from "../../files/errors.js";
import { quote } from "../../plain/shell-quote.js";
import type { ShownCommand } from "../../protocol/messages.js";

/** A case can fail in several goldens, and its folder must be moved only once. */
const kept = new WeakMap<ShownCommand, string | undefined>();

export function shownFields(shown: ShownCommand): Pick<Failure, "command" | "tmp"> {
  if (!kept.has(shown)) kept.set(shown, shown.tmp && orUndefined(() => keep(shown.tmp ?? "")));
  const { line } = shown;
  const tmp = kept.get(shown);
  const folder = tmp === undefined ? "$(mktemp -d)" : quote(tmp);
  const command = line?.includes('"$tmp"') ? `tmp=${folder}; ${line}` : line;
  return { ...(command && { command }), ...(tmp && { tmp }) };
}

/** Moves a folder out of the workers' temporary folder, which is removed at the end of the run. */
function keep(folder: string): string {
  const path = mkdtempSync(resolve(tmpdir(), "regtest-kept-"));
  rmdirSync(path);
  renameSync(folder, path);
  return path;
}
