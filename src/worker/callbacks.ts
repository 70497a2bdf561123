// Calls a stage's functions other than `run` for the main thread: the format's `read` and `write`,
// `normalize`, `equals`, and the `todo` and `skip` predicates.

import type { InlineCase } from "../api/format.js";
import type { CaseContext } from "../api/stage.js";
import { orUndefined } from "../files/errors.js";
import { normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { hidingRoot } from "../files/placeholders.js";
import { recordedStatus } from "../protocol/command-text.js";
import { CaseFault, describeError, faultOf } from "../protocol/faults.js";
import { type LoadedStage, withParts } from "../protocol/loaded-stage.js";
import type { Callbacks, Fault, Job, JobOutcome } from "../protocol/messages.js";
import { isCommand } from "../protocol/stage-info.js";
import type { Monitor } from "./monitor.js";

interface Question {
  readonly stage: LoadedStage;
  readonly input: string;
  readonly expected: string;
  readonly context: CaseContext | undefined;
}

const CALLBACKS: { [Name in keyof Callbacks]: (question: Question) => Promise<Callbacks[Name]> } = {
  read: async ({ stage, input }) => {
    const cases = stage.format?.read(input);
    if (!Object(cases)[Symbol.iterator] || typeof cases === "string")
      throw new CaseFault("threw", "read() must return a list of cases");
    return Array.from(cases ?? [], (each, index) => soundCase(each, index, input.length));
  },
  write: async ({ stage: { format }, input, expected }) =>
    format?.write &&
    [format.write(input, expected)].flat().map((text) => stringFrom("write", text)),
  normalize: async ({ stage, input, expected }) => {
    const { options, format, info } = stage;
    const byStage = async (text: string): Promise<string> =>
      typeof options.normalize === "function"
        ? textFrom("normalize", await options.normalize(text))
        : text;
    const fresh = await byStage(input);
    const refusal = format?.refuse?.(input, expected);
    let old: string;
    try {
      old = await byStage(expected);
    } catch (error) {
      const remark = `normalize throws on the golden's text, and not on the output: ${describeError(error)}`;
      return { expected, actual: input, refusal, remark: hidingRoot(info.root)(remark) };
    }
    const byFormat = (text: string): string =>
      withFinalNewline(
        format?.normalize ? textFrom("normalize", format.normalize(text, old)) : text,
      );
    const forms = { expected: byFormat(old), actual: byFormat(fresh), refusal };
    const isEqual = forms.expected !== forms.actual && (await passesEquals(stage, forms));
    return isEqual ? { ...forms, actual: forms.expected } : forms;
  },
  todo: (question) => isMarked("todo", question),
  skip: (question) => isMarked("skip", question),
};

export async function runCallback(
  stage: LoadedStage,
  job: Job,
  monitor: Monitor,
): Promise<JobOutcome> {
  const { callback, inputs, contexts } = job;
  if (!callback) throw new Error("the job names no callback");
  const values: unknown[] = [];
  const faults: Fault[] = [];
  for (const [index, input] of inputs.entries()) {
    monitor.begin(index);
    const expected = callback.expected?.[index] ?? "";
    const question = { stage, input, expected, context: contexts?.[index] };
    try {
      values[index] = await monitor.wait<unknown>(CALLBACKS[callback.name](question));
    } catch (error) {
      faults.push(faultOf(index, error));
    }
  }
  return { views: [], faults, values };
}

async function passesEquals(
  { options: { equals }, info }: LoadedStage,
  { expected, actual }: Callbacks["normalize"],
): Promise<boolean> {
  if (!equals) return false;
  // An `equals` that reads only a number, say, would not notice that the command now fails.
  if (isCommand(info) && recordedStatus(expected, info) !== recordedStatus(actual, info))
    return false;
  let answer: unknown;
  try {
    answer = await equals(expected, actual);
  } catch (error) {
    throw new CaseFault("threw", `equals: ${describeError(error)}`);
  }
  // Taking any truthy value would pass a case for which `equals` returns a list of differences.
  if (typeof answer === "boolean") return answer;
  throw new CaseFault(
    "threw",
    `equals: it must return true or false, but returned ${typeof answer}`,
  );
}

async function isMarked(
  mark: "todo" | "skip",
  { stage, input, context }: Question,
): Promise<boolean> {
  const test = stage.options[mark];
  if (typeof test !== "function" || !context) return false;
  return Boolean(await test(input, withParts(context, input, stage.info)));
}

function textFrom(callback: string, value: unknown): string {
  return normalizeLineEndings(stringFrom(callback, value));
}

function stringFrom(callback: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new CaseFault("threw", `${callback} must return a string, but returned ${typeof value}`);
}

/**
 * Validates a case returned by a format's `read`, and copies only the known fields. Other fields
 * might hold values, such as functions, that cannot be sent to the main thread.
 */
function soundCase(given: InlineCase, index: number, length: number): InlineCase {
  const { line, lastLine, name, input, expected, span, spans, attributes, skip, todo } = Object(
    given,
  ) as InlineCase;
  const isSpan = (each: unknown): boolean => {
    const [start = -1, end = -1] = Array.isArray(each) ? each : [];
    return [start, end].every(Number.isInteger) && 0 <= start && start <= end && end <= length;
  };
  const problem = [
    !(Number.isInteger(line) && line > 0) && "line must be a whole number above 0",
    !Number.isInteger(lastLine ?? 0) && "lastLine must be a whole number",
    typeof input !== "string" && "input must be a string",
    typeof expected !== "string" && "expected must be a string",
    typeof (name ?? "") !== "string" && "name must be a string",
    span !== undefined && !isSpan(span) && "span must be a start and an end within the text",
    spans !== undefined &&
      !(Array.isArray(spans) && spans.every(isSpan)) &&
      "spans must each be a start and an end within the text",
    span !== undefined && spans !== undefined && "span cannot be used with spans",
    attributes !== undefined &&
      !isPlainData(attributes) &&
      "attributes must be an object of plain data",
  ].find(Boolean);
  if (problem)
    throw new CaseFault("threw", `case ${index + 1} returned by read() is invalid: its ${problem}`);
  return {
    line,
    lastLine,
    name,
    input,
    expected,
    span,
    spans: span ? [span] : spans,
    attributes,
    skip: Boolean(skip),
    todo: Boolean(todo),
    lookalikes: given.lookalikes,
  };
}

function isPlainData(value: unknown): boolean {
  return orUndefined(() => structuredClone(value)) instanceof Object;
}
