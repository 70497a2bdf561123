// Applies a stage's `normalize` setting to the expected text and the output, before comparing them.

import { withoutSpace } from "../../changes/diff.js";
import { comparableJson, isPlainlySameJson } from "../../changes/json.js";
import type { Texts } from "../../layouts/comparison.js";
import type { Core } from "../../pool/core.js";
import type { FileJob } from "../../pool/scheduler.js";
import { splitAfterStdout } from "../../protocol/command-text.js";
import type { Callbacks, Fault } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import { callBack } from "../execute/call-back.js";

export type NormalForms = Callbacks["normalize"];

export function normalizes({ normalizesJson, hasNormalizer }: StageInfo): boolean {
  return normalizesJson || hasNormalizer;
}

export function isSame({ expected, actual }: Texts, ignoreSpace: boolean): boolean {
  return expected === actual || (ignoreSpace && withoutSpace(expected) === withoutSpace(actual));
}

/** Returns the normalised texts of each case, or a fault if the `normalize` function failed. */
export async function normalize(
  core: Core,
  { stage, file }: Pick<FileJob, "stage" | "file">,
  all: readonly Texts[],
): Promise<(NormalForms | Fault)[]> {
  const forms = all.map(({ expected, actual }) =>
    stage.normalizesJson ? asJson(expected, actual, stage.omit) : { expected, actual },
  );
  const open = forms.filter((form) => !isSame(form, false));
  if (!stage.hasNormalizer || open.length === 0) return forms;

  const { values, faults } = await callBack(
    core,
    { stage, file, inputs: open.map(({ actual }) => actual) },
    "normalize",
    open.map(({ expected }) => expected),
  );
  const answerAt = (index: number): NormalForms | Fault | undefined => {
    const fault = faults.find((each) => each.index === index) ?? faults[0];
    const message = fault?.message.replace(/^(?!equals: )/, "normalize: ") ?? "";
    return values[index] ?? (fault && { ...fault, message });
  };
  const answers = new Map(open.map((form, index) => [form, answerAt(index)]));
  return forms.map((form) => answers.get(form) ?? form);
}

/** Only stdout is JSON. Any stderr and exit status that follow it are compared as text. */
function asJson(expected: string, actual: string, omit: readonly string[]): Texts {
  if (expected === actual || isPlainlySameJson(expected, actual))
    return { expected, actual: expected };
  const [[old, oldRest], [fresh, freshRest]] = [
    splitAfterStdout(expected),
    splitAfterStdout(actual),
  ];
  const [golden, output] = comparableJson(old, fresh, omit);
  return { expected: golden + oldRest, actual: output + freshRest };
}
