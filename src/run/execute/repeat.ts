// Implements `--repeat`, which finds flaky cases: those whose output is random, or depends on the
// order of the cases. With `--repeat 3`, the cases might run in these orders:
//
//   round 1   a b c     the file's order; this output is compared with the golden
//   round 2   c a b     shuffled; each case's output is compared with round 1's
//   round 3   b c a     the same again
//
// Cases that share state depend on their order, so they are repeated but not shuffled.

import type { Outputs } from "../../layouts/cases.js";
import type { Texts } from "../../layouts/comparison.js";
import type { Contents } from "../../layouts/layout.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Core } from "../../pool/core.js";
import type { FileJob } from "../../pool/scheduler.js";
import { type Fault, WHOLE_FILE } from "../../protocol/messages.js";
import { textOfContent } from "../../protocol/named-outputs.js";
import { isCommand, isIndependent } from "../../protocol/stage-info.js";
import { isSame, normalize } from "../compare/normalize.js";
import { indexesOf } from "../find/select.js";
import { Execution } from "./execution.js";

export interface Repeat {
  readonly times: number;
  readonly seed: number;
}

type Difference = Texts & { readonly index: number };
type Forms = (Texts | Fault)[];

/**
 * Runs the cases in their normal order, and then again in shuffled orders. Returns the first run,
 * with a `flaky` fault added for each case whose output varied.
 *
 * Each run uses a new process. State left over from an earlier run could hide a dependence on
 * order, and would make the result impossible to reproduce from the seed.
 */
export async function executeRepeatedly(
  core: Core,
  job: FileJob,
  order: readonly number[] | undefined,
  { times, seed }: Repeat,
  expectedAt?: Contents["expectedAt"],
): Promise<Execution> {
  const fresh = { ...job, alone: !isCommand(job.stage) };
  const random = seededRandom(seed);
  const first = await Execution.of(core, fresh, { order });
  const indexes = order ?? indexesOf(job.inputs);
  const message = `the output varies from run to run; replay with --repeat ${times} --seed ${seed}`;
  // Normalises each of one run's outputs against the case's expected text. This matters if the
  // expected text is a pattern, such as `took \d+ ms`. Outputs that match the pattern normalise to
  // the same text, so the case is not reported as flaky.
  const besideExpected = async (
    differences: readonly Difference[],
    side: keyof Texts,
  ): Promise<Forms> => {
    if (!expectedAt) return [];
    const texts = differences.map((each) => ({
      expected: expectedAt(each.index) ?? "",
      actual: each[side],
    }));
    return normalize(core, job, texts);
  };
  for (let round = 2; round <= times; round++) {
    const again = await Execution.of(core, fresh, {
      order: isIndependent(job.stage) ? shuffled(indexes, random) : order,
    });
    for (const fault of again.faults) first.addFault(fault);
    const cutOff = indexes.find((index) => first.hasRun(index) && !again.hasRun(index));
    if (cutOff !== undefined && again.faults.length === 0)
      first.addFault({ index: cutOff, kind: "flaky", message });
    for (let view = 0; view < job.views; view++) {
      const [a, b] = [first.outputs(view), again.outputs(view)];
      const differences = [
        ...differencesBetween(job, a, b),
        ...indexes.flatMap((index) => namedDifferences(index, a, b)),
      ];
      const forms = await normalize(core, job, differences);
      const old = await besideExpected(differences, "expected");
      const fresh = await besideExpected(differences, "actual");
      for (const [at, { index }] of differences.entries()) {
        const form = forms[at];
        if (!form || "kind" in form || isSame(form, false) || isSameOutput(old[at], fresh[at]))
          continue;
        first.addFault({ index, kind: "flaky", message, outputs: [form.expected, form.actual] });
      }
    }
  }
  return first;
}

function isSameOutput(a: Texts | Fault | undefined, b: Texts | Fault | undefined): boolean {
  return !!a && !!b && "actual" in a && "actual" in b && a.actual === b.actual;
}

/** Returns the outputs that differ between two runs, including text before or after the cases. */
function differencesBetween({ stage, inputs }: FileJob, a: Outputs, b: Outputs): Difference[] {
  const { outputOf } = LAYOUTS[stage.layout];
  const textsOf = (outputs: Outputs, index: number): string | undefined => {
    if (index === WHOLE_FILE) return outputs.opening;
    return index === inputs.length ? outputs.closing : outputs.entryAt(index);
  };
  return [WHOLE_FILE, ...indexesOf(inputs), inputs.length].flatMap((index) => {
    const [old, fresh] = [textsOf(a, index), textsOf(b, index)];
    if (old === undefined || fresh === undefined || old === fresh) return [];
    const [expected, actual] = [outputOf(old), outputOf(fresh)];
    return expected === actual
      ? { index, expected: old, actual: fresh }
      : { index, expected, actual };
  });
}

/** Returns those of a case's named outputs that differ between two runs. */
function namedDifferences(index: number, a: Outputs, b: Outputs): Difference[] {
  const [old, fresh] = [a.recordOf(index).outputs, b.recordOf(index).outputs];
  if (!old || !fresh) return [];
  return [...new Set([...old.keys(), ...fresh.keys()])].flatMap((name) => {
    const [expected = "", actual = ""] = [old, fresh].map((outputs) =>
      textOfContent(outputs.get(name) ?? `(${name} was not produced)\n`),
    );
    return expected === actual ? [] : { index, expected, actual };
  });
}

/**
 * Shuffles the indexes. If the shuffle happens to leave them in the same order, they are reversed,
 * because running that order again would reveal nothing new.
 */
function shuffled(indexes: readonly number[], random: () => number): number[] {
  const keyed = indexes.map((index) => ({ index, key: random() }));
  const result = keyed.sort((a, b) => a.key - b.key).map(({ index }) => index);
  return result.every((index, at) => index === indexes[at]) ? result.reverse() : result;
}

/**
 * Returns a generator of random 32-bit integers. It hashes a counter with MurmurHash3's finaliser.
 */
function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
}
