import { spawn } from "node:child_process";
import { decodeOutput } from "../../files/encoding.js";
import { reasonOf } from "../../files/errors.js";
import { MAX_FILE_BYTES, MAX_OUTPUT_BYTES, overLimit } from "../../files/limits.js";
import { normalizeLineEndings, withFinalNewline } from "../../files/line-endings.js";
import { portablePath } from "../../files/paths.js";
import { CaseFault } from "../describe-error.js";

/** How long output is still read after a command exits, if what it started holds its pipes open. */
const DRAIN_MILLISECONDS = 200;

export interface Invocation {
  readonly words: readonly string[];
  readonly folder: string;
  readonly stdin: string;
  readonly maxBytes: number;
}

export function invocationForCase(
  words: readonly string[],
  folder: string,
  input: string,
): Invocation {
  return { words, folder, stdin: `${input}\n`, maxBytes: MAX_OUTPUT_BYTES };
}

/** The path is relative, so that a program which prints it prints the same on every machine. */
export function invocationForFile(
  command: readonly string[],
  folder: string,
  file: string,
): Invocation {
  const path = portablePath(folder, file).replace(/^-/, "./-");
  const words = command.map((word) => word.replaceAll("{file}", () => path));
  return { words, folder, stdin: "", maxBytes: MAX_FILE_BYTES };
}

/** What the command printed: its stdout, its stderr, then its exit status unless that is 0. */
export function runCommand({ words, folder, stdin, maxBytes }: Invocation): Promise<string> {
  const [program = "", ...args] = words;
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd: folder, windowsHide: true });
    child.on("error", (error) =>
      reject(new CaseFault("crashed", `cannot start ${program}: ${reasonOf(error)}`)),
    );
    if (child.pid === undefined) return;

    const streams = [child.stdout, child.stderr];
    const stopReading = (): void => {
      for (const stream of streams) stream.destroy();
    };
    let bytes = 0;
    const outputs = streams.map((stream) => {
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => {
        chunks.push(chunk);
        bytes += chunk.length;
        if (bytes <= maxBytes) return;
        reject(new CaseFault("threw", overLimit("the output", maxBytes)));
        child.kill("SIGKILL");
        stopReading();
      });
      return chunks;
    });

    let drain: NodeJS.Timeout | undefined;
    child.on("exit", () => {
      drain = setTimeout(() => setImmediate(stopReading), DRAIN_MILLISECONDS);
    });
    child.on("close", (code, signal) => {
      clearTimeout(drain);
      if (bytes > maxBytes) return;
      if (signal) return reject(new CaseFault("crashed", `${program} was killed by ${signal}`));
      const texts = outputs.map((chunks) =>
        normalizeLineEndings(decodeOutput(Buffer.concat(chunks))),
      );
      resolve(texts.map(withFinalNewline).join("") + (code === 0 ? "" : `[exit ${code}]\n`));
    });
    // A command is free to exit without reading its input.
    child.stdin.on("error", () => {}).end(stdin);
  });
}
