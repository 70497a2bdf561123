// Starts each line that the code under test logs with the case that logged it:
//
//     calc.dat:3: folding 1 + 2
//
// Several workers log at once, so a line with no label could belong to any case.

import { portablePath } from "../files/paths.js";
import type { Job } from "../protocol/messages.js";

/** The core under test may change the worker's folder, so remember where it began. */
const START = process.cwd();

export function labelLogs(runningCase: () => { job: Job; index: number } | undefined): void {
  let isLineOpen = false;
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const running = runningCase();
      if (!running || chunk.length === 0) return write(chunk, ...rest);
      const encoding = rest.find((each) => typeof each === "string") as BufferEncoding | undefined;
      const bytes = typeof chunk === "string" ? Buffer.from(chunk, encoding) : Buffer.from(chunk);
      const label = Buffer.from(labelOf(running.job, running.index)).toString("latin1");
      const text = bytes.toString("latin1").replace(/\n(?!$)/g, () => `\n${label}`);
      const labelled = isLineOpen ? text : label + text;
      isLineOpen = !text.endsWith("\n");
      return write(
        Buffer.from(labelled, "latin1"),
        rest.find((each) => typeof each === "function"),
      );
    };
  }
}

/** What a session logs after its last case, and what `normalize` logs, gets only the file's name. */
function labelOf({ stage, file, contexts, callback }: Job, index: number): string {
  const context = callback?.expected ? undefined : contexts?.[index];
  const place = portablePath(START, context?.file ?? file) + (context ? `:${context.line}` : "");
  return stage.stageNames.length > 1 ? `${place} (${stage.name}): ` : `${place}: `;
}
