// Implements `--shrink`, which reduces a failing input to a minimal one that fails in the same way.
//
// `reduce.ts` proposes the smaller inputs. This file runs them, and decides what "the same way"
// means. For example, `unknown name foo at column 9` and `unknown name f at column 1` are the same
// failure if they are thrown from the same line, and `foo` and `f` come from the inputs.

import type { CaseContext } from "../../api/stage.js";
import { orUndefined, UsageError } from "../../files/errors.js";
import { normalizeLineEndings } from "../../files/line-endings.js";
import { bytesOfText } from "../../files/raw-bytes.js";
import { readText } from "../../files/read.js";
import { type Fault, faultIn } from "../../protocol/messages.js";
import { hasSession } from "../../protocol/stage-info.js";
import { Execution } from "../execute/execution.js";
import type { OpenSuite } from "../execute/open-suite.js";
import { orderFor } from "../execute/run-cases.js";
import { indexesOf, selectCases } from "../find/select.js";
import { Mirrors } from "./mirror.js";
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
  options: ShrinkOptions,
): Promise<Shrunk> {
  const { match } = options;
  for (const open of suites) {
    const picked = selectCases(open.suite, open.cases, undefined)?.indexes;
    for (const index of picked ?? orderFor(open) ?? indexesOf(open.cases)) {
      const inPlace = await run(open, index);
      if (!(match ? matches(inPlace, match) : inPlace.fault)) continue;
      const { path, stage } = open.suite;
      const mirrors = isWholeFile(open) ? new Mirrors(path, stage.root) : undefined;
      const attempt = (input: string): Promise<Attempt> =>
        mirrors ? runCopy(open, input, mirrors) : run(open, index, input);
      return shrinkCase(open, index, inPlace, attempt, options).finally(mirrors?.remove);
    }
  }
  throw new UsageError(
    match
      ? `there is nothing to shrink: no output matches ${match}`
      : "there is nothing to shrink: no case throws, crashes, hangs or exits wrongly; to shrink a case by what it prints, pass --match REGEX",
  );
}

async function shrinkCase(
  open: OpenSuite,
  index: number,
  inPlace: Attempt,
  attempt: (input: string) => Promise<Attempt>,
  { match, onProgress }: ShrinkOptions,
): Promise<Shrunk> {
  const original = inPlace.input;
  const first = await attempt(original);
  if (!(match ? matches(first, match) : failsAlike(inPlace, first)))
    throw new UsageError(
      `cannot shrink ${open.cases.placeOf(index).file}: a copy of it in another folder does not fail in the same way`,
    );

  let tries = 0;
  onProgress(original, tries);
  const holds = async (input: string): Promise<boolean> => {
    tries++;
    const next = await attempt(input);
    return match ? matches(next, match) : failsAlike(first, next);
  };
  const smallest = await reduce(original, holds, open.suite.core.workers, (best) =>
    onProgress(best, tries),
  );
  if (smallest === "" && original !== "")
    throw new UsageError(
      "cannot shrink it: the stage fails even with an empty input, so it may be reading the original test file instead of its input; if an empty input fails for another reason, give --match a pattern for the right one",
    );
  if (!(await holds(smallest)))
    throw new UsageError("cannot shrink it: the same input fails only some of the time");
  return { original, smallest, fault: match ? undefined : first.fault };
}

function matches({ output, fault }: Attempt, pattern: RegExp): boolean {
  return (output + (fault?.message ?? "")).search(pattern) >= 0;
}

/** True if the case's input is all of its test file, as it also is with `// expect:` comments. */
function isWholeFile({ suite: { stage, path }, cases }: OpenSuite): boolean {
  if (stage.layout !== "inline" || cases.length !== 1) return stage.isFilePerCase;
  return orUndefined(() => normalizeLineEndings(readText(path).text)) === cases.at(0);
}

/** The stage may read its test file rather than its input, so `input` is put in a copy of that. */
function runCopy(open: OpenSuite, input: string, mirrors: Mirrors): Promise<Attempt> {
  return mirrors.withCopy(bytesOfText(input), async (copy, restore) => {
    const { output, fault } = await run(open, 0, input, copy);
    return {
      input,
      output: restore(output),
      fault: fault && { ...fault, message: restore(fault.message) },
    };
  });
}

/**
 * Runs the case at `index`. If set, `given` replaces its input, and `copy` is the path that the
 * stage sees as its test file. If the cases share state, the earlier ones run first.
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
  const contextAt = (position: number): CaseContext => ({
    ...job.contextAt(order[position] ?? index),
    ...(copy && { file: copy }),
  });
  const execution = await Execution.of(suite.core, {
    ...job,
    inputs,
    contextAt,
    file: copy ?? job.file,
    views: 1,
    isDetached: !suite.stage.isFilePerCase,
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
