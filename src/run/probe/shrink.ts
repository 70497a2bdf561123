// `--shrink`: cuts a failing input down to a smallest one that fails in the same way.

import { UsageError } from "../../files/errors.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Fault } from "../../protocol/messages.js";
import { hasSession } from "../../protocol/stage-info.js";
import { Execution } from "../execute/execution.js";
import type { OpenSuite } from "../execute/open-suite.js";
import { orderFor } from "../execute/run-cases.js";
import { indexesOf, selectCases } from "../find/select.js";
import { reduce } from "./reduce.js";

export interface ShrinkOptions {
  /** Keep an output that matches this, in place of a fault. */
  readonly match?: RegExp;
  /** Told of the smallest input so far, from when the failure is found. */
  readonly onProgress: (smallest: string, tries: number) => void;
}

export interface Shrunk {
  readonly original: string;
  readonly smallest: string;
  /** What they both do. */
  readonly fault: Fault | undefined;
}

interface Attempt {
  readonly input: string;
  readonly fault: Fault | undefined;
  readonly output: string;
}

/** It takes the first of the selected cases that fails, or matches, in the first stage where one does. */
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
      if (match ? !matches(first) : !first.fault) continue;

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
      return { original, smallest, fault: match ? undefined : first.fault };
    }
  }
  throw new UsageError(
    match
      ? `there is nothing to shrink: no output matches ${match}`
      : "there is nothing to shrink: no case throws, crashes, hangs or exits wrongly; --match keeps an output instead",
  );
}

/** In a session, the cases before it run first, as they stand. */
async function attempt(open: OpenSuite, index: number, input: string): Promise<Attempt> {
  const { suite, cases, job } = open;
  const before = hasSession(suite.stage)
    ? (orderFor(open) ?? indexesOf(cases)).filter((each) => each < index)
    : [];
  const order = [...before, index];
  const inputs = order.map((each) => (each === index ? input : (cases.at(each) ?? "")));
  const views = Math.max(suite.stage.goldens.length, 1);
  const contextAt = (position: number) => job.contextAt(order[position] ?? index);
  const execution = await Execution.of(suite.core, {
    ...job,
    inputs,
    contextAt,
    views,
    isDetached: true,
  });

  const { outputOf } = LAYOUTS[suite.stage.layout];
  const texts = indexesOf({ length: views }).map((view) => {
    const { opening, closing = "", entryAt } = execution.outputs(view);
    return (
      opening +
      outputOf(entryAt(before.length) ?? "") +
      (suite.stage.kind === "file command" ? closing : "")
    );
  });
  const output = texts.join("") + (execution.uncompared.get(before.length) ?? "");
  return {
    input,
    output,
    fault: execution.faults.get(before.length) ?? execution.faults.get(inputs.length),
  };
}

/** A message may quote the input, or give a place in it, and neither counts. Where it was thrown does. */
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
