// Exposes the built-in BASIC compiler as regtest stages. Their output has the format of the tests
// of IBCP (the Interactive BASIC Compiler Project), so that project's goldens can be used
// unchanged.

import type { Output, Session, Stage } from "../api/stage.js";
import type { Diagnostic } from "./diagnostic.js";
import { parseEdit } from "./edit.js";
import { listProgram, listSource, listWords } from "./listings/program.js";
import { listRpn } from "./listings/rpn.js";
import { listTokens } from "./listings/tokens.js";
import { Program } from "./program.js";
import { recreate } from "./recreator.js";
import { tokenize } from "./tokenize.js";
import { type Translation, translate, translateExpression } from "./translator.js";

/**
 * Formats an error as a row of carets and a message. The carets are indented to line up with the
 * faulty text in the `Input: ` line above them.
 */
function listError({ column, length, message }: Diagnostic): string {
  return `${" ".repeat("Input: ".length + column)}${"^".repeat(length)}-- ${message}\n`;
}

function oneLine(run: (line: string) => Output): (input: string) => Output {
  return (input) =>
    input.includes("\n") ? "error: a BASIC case is one line, not a %%% block\n" : run(input);
}

function parse(line: string): Output {
  const { tokens, error } = tokenize(line);
  return listTokens(tokens) + (error ? listError(error) : "");
}

function translatingStage(translateLine: (line: string) => Translation): Stage {
  const run = oneLine((line) => {
    const translation = translateLine(line);
    if (!translation.ok) return listError(translation.error);
    const { rpn } = translation;
    return { text: `Output: ${listRpn(rpn)}\n`, out: () => `Output: ${recreate(rpn)} \n` };
  });
  return { run, secondView: true, footer: "\n" };
}

function translateAndRecreate(line: string): Output {
  const translation = translate(line);
  if (!translation.ok) return listError(translation.error);
  return `Tokens: ${listRpn(translation.rpn)}\nOutput: ${recreate(translation.rpn)} \n`;
}

function applyEdit(program: Program, input: string): Output {
  const edit = parseEdit(input, program.length);
  if (edit.kind === "invalid") return listError(edit.error);
  if (edit.kind === "remove") {
    program.remove(edit.index);
    return { text: "", quiet: true };
  }
  const { kind, index, text: echo } = edit;
  const error = kind === "replace" ? program.replace(index, echo) : program.insert(index, echo);
  if (error) return { text: listError(error), echo };
  if (kind !== "plain") return { text: "", echo, quiet: true };
  return `Output: ${listWords(program, program.lines.at(index))}\n`;
}

function openProgram(): Session {
  const program = new Program();
  return {
    run: oneLine((line) => applyEdit(program, line)),
    list: () => `${listProgram(program)}\n${listSource(program)}`,
    close() {
      const text = `\n${listProgram(program)}`;
      return { text, out: () => `${text}\n${listSource(program)}` };
    },
  };
}

export const basicStages: Readonly<Record<string, Stage>> = {
  parser: { run: oneLine(parse) },
  expression: translatingStage(translateExpression),
  translator: translatingStage(translate),
  encoder: { open: openProgram, secondView: true, keepBlankLines: true },
  recreator: { run: oneLine(translateAndRecreate), consoleOnly: true },
};
