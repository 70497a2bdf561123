// Implements `--shrink`, which reduces a failing input to a minimal one that fails in the same way.
//
// `reduce.ts` proposes the smaller inputs. This file runs them, and decides what "the same way"
// means. For example, `unknown name foo at column 9` and `unknown name f at column 1` are the same
// failure if they are thrown from the same line, and `foo` and `f` come from the inputs.

import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { CaseContext } from "../../api/stage.js";
import { UsageError } from "../../files/errors.js";
import { realPath } from "../../files/paths.js";
import { bytesOfText } from "../../files/raw-bytes.js";
import { inTemporaryFolder, removeFolder } from "../../files/scratch.js";
import { type Fault, faultIn } from "../../protocol/messages.js";
import { hasSession } from "../../protocol/stage-info.js";
import { Execution } from "../execute/execution.js";
import type { OpenSuite } from "../execute/open-suite.js";
import { orderFor } from "../execute/run-cases.js";
import { indexesOf, selectCases } from "../find/select.js";
import { reduce } from "./reduce.js";

export interface ShrinkOptions {
  /**
   * If set, look for the smallest input whose output or error message matches this pattern.
   * Otherwise, look for the smallest input that fails in the same way.
   */
  readonly match?: RegExp;
  /** Called with the smallest input so far, starting as soon as a failing case is found. */
  readonly onProgress: (smallest: string, tries: number) => void;
}

export interface Shrunk {
  readonly original: string;
  readonly smallest: string;
  /** The failure, such as a crash, that both inputs cause. Undefined under `--match`. */
  readonly fault: Fault | undefined;
}

interface Attempt {
  readonly input: string;
  readonly fault: Fault | undefined;
  readonly output: string;
}

/** Shrinks the first selected case that fails (or matches `match`), trying each suite in turn. */
export async function shrink(
  suites: readonly OpenSuite[],
  { match, onProgress }: ShrinkOptions,
): Promise<Shrunk> {
  for (const open of suites) {
    const picked = selectCases(open.suite, open.cases, undefined)?.indexes;
    for (const index of picked ?? orderFor(open) ?? indexesOf(open.cases)) {
      const original = open.cases.at(index) ?? "";
      const first = await attempt(open, index, original);
      const matches = ({ output, fault }: Attempt): boolean =>
        !!match && (output + (fault?.message ?? "")).search(match) >= 0;
      const shows = (each: Attempt): boolean => (match ? matches(each) : each.fault !== undefined);
      const inPlace = await attempt(open, index);
      if (!shows(inPlace)) continue;
      if (!shows(first) || (!match && !failsAlike(inPlace, first)))
        throw new UsageError(
          `cannot shrink ${open.cases.placeOf(index).file}: a copy of it in another folder does not fail in the same way`,
        );

      let tries = 0;
      onProgress(original, tries);
      const holds = async (input: string): Promise<boolean> => {
        tries++;
        const next = await attempt(open, index, input);
        return match ? matches(next) : failsAlike(first, next);
      };
      const smallest = await reduce(original, holds, open.suite.core.workers, (best) =>
        onProgress(best, tries),
      );
      if (smallest === "" && original !== "")
        throw new UsageError(
          "cannot shrink it: the stage fails even with an empty input, so it may be reading the original test file instead of its input",
        );
      if (!(await holds(smallest)))
        throw new UsageError("cannot shrink it: the same input fails only some of the time");
      return { original, smallest, fault: match ? undefined : first.fault };
    }
  }
  throw new UsageError(
    match
      ? `there is nothing to shrink: no output matches ${match}`
      : "there is nothing to shrink: no case throws, crashes, hangs or exits wrongly; to shrink a case by what it prints, pass --match REGEX",
  );
}

/**
 * Runs one case, with `input` in place of its own if given. Where the whole file is the case, the
 * stage may read `context.file` rather than use its argument, so `input` is also written to a
 * temporary file that the context points to.
 */
async function attempt(open: OpenSuite, index: number, input?: string): Promise<Attempt> {
  const { path, stage } = open.suite;
  if (input === undefined || stage.fileHolds !== "the input") return run(open, index, input);
  const folder = inTemporaryFolder(tmpdir(), () =>
    mkdtempSync(join(realPath(tmpdir()), "regtest-")),
  );
  const remove = (): void => removeFolder(folder);
  process.once("exit", remove);
  try {
    writeFileSync(join(folder, basename(path)), bytesOfText(input));
    const { output, fault } = await run(open, index, input, join(folder, basename(path)));
    const inPlace = (text: string): string => text.replaceAll(folder, () => dirname(path));
    return {
      input,
      output: inPlace(output),
      fault: fault && { ...fault, message: inPlace(fault.message) },
    };
  } finally {
    process.off("exit", remove);
    remove();
  }
}

/**
 * Runs the case at `index`. If set, `given` replaces its input, and `copy` is the path that the
 * stage sees as `context.file`. If the cases share state, the earlier ones run first.
 */
async function run(
  open: OpenSuite,
  index: number,
  given?: string,
  copy?: string,
): Promise<Attempt> {
  const { suite, cases, job } = open;
  const input = given ?? cases.at(index) ?? "";
  const before = hasSession(suite.stage)
    ? (orderFor(open) ?? indexesOf(cases)).filter((each) => each < index)
    : [];
  const order = [...before, index];
  const inputs = order.map((each) => (each === index ? input : (cases.at(each) ?? "")));
  const views = Math.max(suite.stage.goldens.length, 1);
  const contextAt = (position: number): CaseContext => ({
    ...job.contextAt(order[position] ?? index),
    ...(copy && { file: copy }),
  });
  const execution = await Execution.of(suite.core, {
    ...job,
    inputs,
    contextAt,
    views,
    isDetached: given !== undefined || suite.stage.fileHolds !== "the input",
  });
  const output = execution.printedBy(before.length, suite.stage.kind === "file command");
  const faultAt = (at: number): Fault | undefined => faultIn(execution.recordOf(at));
  return { input, output, fault: faultAt(before.length) ?? faultAt(inputs.length) };
}

/**
 * True if two attempts failed in the same way. Exceptions must come from the same line and have the
 * same message. Numbers in the message are ignored, as are words that occur in the input, since
 * both change as the input shrinks.
 */
function failsAlike(a: Attempt, b: Attempt): boolean {
  if (!a.fault || !b.fault || a.fault.kind !== b.fault.kind) return false;
  const headline = ({ message }: Fault): string | undefined => message.split("\n")[0];
  if (a.fault.kind === "timeout") return true;
  if (a.fault.kind !== "threw") return headline(a.fault) === headline(b.fault);

  const wordsIn = (text: string): string[] => text.match(/\p{L}+/gu) ?? [];
  const quoted = new Set([a.input, b.input].flatMap(wordsIn));
  const gistOf = ({ message }: Fault): string => {
    const [, text = "", place = ""] = /^(.*?)(\nin .*:\d+)?$/s.exec(message) ?? [];
    const own = wordsIn(text.replace(/\\[nrt]/g, " ")).filter((word) => !quoted.has(word));
    return own.join(" ") + place;
  };
  return gistOf(a.fault) === gistOf(b.fault);
}
