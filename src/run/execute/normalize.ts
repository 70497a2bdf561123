// The form in which a golden's text and an output are compared.

import { withoutSpace } from "../../changes/diff.js";
import { canonicalJson, isPlainlySameJson } from "../../changes/json.js";
import type { Texts } from "../../layouts/layout.js";
import type { Core } from "../../pool/core.js";
import type { FileJob } from "../../pool/scheduler.js";
import type { Callbacks, Fault } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import { callBack } from "./execution.js";

export interface NormalForms extends Texts {
  /** Why the format will not record this output. */
  readonly refusal?: string;
}

export function normalizes({ normalizesJson, hasNormalizer }: StageInfo): boolean {
  return normalizesJson || hasNormalizer;
}

export function isSame({ expected, actual }: Texts, ignoreSpace: boolean): boolean {
  return expected === actual || (ignoreSpace && withoutSpace(expected) === withoutSpace(actual));
}

/** For each pair, its normal forms, or the fault of the function that was to make them. */
export async function normalize(
  core: Core,
  job: Pick<FileJob, "stage" | "file">,
  pairs: readonly Texts[],
): Promise<(NormalForms | Fault)[]> {
  const { stage } = job;
  const forms = pairs.map(({ expected, actual }) =>
    stage.normalizesJson ? asJson(expected, actual) : { expected, actual },
  );
  const open = forms.filter((form) => !isSame(form, false));
  if (!stage.hasNormalizer || open.length === 0) return forms;

  const expected = open.map((form) => form.expected);
  const { values, faults } = await callBack(
    core,
    job,
    { name: "normalize", expected },
    open.map(({ actual }) => actual),
  );
  const [anyFault] = faults.values();
  let next = 0;
  return forms.map((form) => {
    if (form !== open[next]) return form;
    const [value, fault = anyFault] = [
      values[next] as Callbacks["normalize"] | undefined,
      faults.get(next),
    ];
    next++;
    if (value) return { expected: value[0], actual: value[1], refusal: value[2] };
    return fault ? { ...fault, message: `normalize: ${fault.message}` } : form;
  });
}

function asJson(expected: string, actual: string): Texts {
  if (expected === actual || isPlainlySameJson(expected, actual))
    return { expected, actual: expected };
  return { expected: canonicalJson(expected) ?? expected, actual: canonicalJson(actual) ?? actual };
}
