// The translator with no harness around it, for the peers to run.

import { readFileSync } from "node:fs";
import type { FunctionStage, Output } from "../src/api/stage.js";
import { basicStages } from "../src/basic/stages.js";

const stage = basicStages.translator as FunctionStage;

export function transcriptOf(path: string): string {
  const entries = readFileSync(path, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((input) => {
      const output = stage.run(input, { file: path, line: 1, name: "", golden: "" }) as Output;
      return `\nInput: ${input}\n${typeof output === "string" ? output : output.text}`;
    });
  return entries.join("") + stage.footer;
}

if (process.argv[2] === "--print") process.stdout.write(transcriptOf(process.argv[3] ?? ""));
