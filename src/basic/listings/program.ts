import type { TextKind } from "../codes.js";
import type { Dictionary } from "../dictionary.js";
import type { DecodedItem } from "../encoder.js";
import type { Program, StoredLine } from "../program.js";
import { listMarks } from "./rpn.js";

const DICTIONARIES: readonly { kind: TextKind; title: string; onlyIfUsed?: true }[] = [
  { kind: "remark", title: "Remarks" },
  { kind: "number", title: "Number Constants" },
  { kind: "string", title: "String Constants" },
  { kind: "double variable", title: "Double Variables" },
  { kind: "integer variable", title: "Integer Variables" },
  { kind: "string variable", title: "String Variables" },
  { kind: "array", title: "Arrays", onlyIfUsed: true },
  { kind: "function", title: "Functions", onlyIfUsed: true },
  { kind: "defined function", title: "Defined Functions", onlyIfUsed: true },
];

/**
 * Formats the integers that encode a line, each as `offset:meaning`. For example, the variable `a`
 * takes two integers, and is shown as `0:Var 1:|0:a|`. Offset 0 holds the instruction `Var`. Offset
 * 1 holds a dictionary index, 0, which stands for the name `a`.
 */
export function listWords(program: Program, { words }: StoredLine): string {
  return program.encoder.decode(words).map(listInstruction).join(" ");
}

function listInstruction(item: DecodedItem): string {
  const { code, offset, index, text, count } = item;
  const instruction = `${offset}:${code.name}${listMarks(item)}`;
  if (!code.textKind) return instruction;
  const operand = `${instruction} ${offset + 1}:|${index}:${text}|`;
  return code.role === "indexed" ? `${operand} ${offset + 2}:(${count})` : operand;
}

/** Formats the program's encoded lines, followed by its dictionaries. */
export function listProgram(program: Program): string {
  let offset = 0;
  const rows = program.lines.toArray().map((line, index) => {
    const start = offset;
    offset += line.words.length;
    if (offset > start) return `${index}: [${start}-${offset - 1}] ${listWords(program, line)}\n`;
    if (!line.fault) return `${index}: [${start}]\n`;
    const { column, length, message } = line.fault.error;
    return `${index}: [${start}] ERROR ${column}:${length} ${message}\n`;
  });
  const dictionaries = DICTIONARIES.map(({ kind, title, onlyIfUsed }) => {
    const dictionary = program.encoder.dictionaries[kind];
    return onlyIfUsed && dictionary.entries().length === 0 ? "" : listDictionary(title, dictionary);
  });
  return `Program:\n${rows.join("")}${dictionaries.join("")}`;
}

function listDictionary(title: string, dictionary: Dictionary): string {
  const rows = dictionary.entries().map(({ index, uses, text }) => `${index}: ${uses} |${text}|\n`);
  return `\n${title}:\n${rows.join("")}Free: ${dictionary.freeIndexes().join(" ") || "none"}\n`;
}

export function listSource(program: Program): string {
  const rows = program.source().map((text, index) => `${index}: ${text}\n`);
  return `Output:\n${rows.join("")}`;
}
