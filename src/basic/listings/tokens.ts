import { fitsInteger, formatGeneral } from "../numbers.js";
import type { Token } from "../tokenize.js";
import type { Word } from "../vocabulary.js";

const TYPE_NAMES = { double: "Double ", integer: "Integer", string: "String ", none: "None   " };

/** Formats tokens as the parser stage prints them, one per line. */
export function listTokens(tokens: readonly Token[]): string {
  return tokens
    .map((token) => `\t${String(token.column).padStart(2)}: ${describe(token)}\n`)
    .join("");
}

function describe({ kind, text, type, word }: Token): string {
  if (word) return kind === "remark" ? `${describeWord(word)} |${text}|` : describeWord(word);
  const typeName = TYPE_NAMES[type ?? "none"];
  switch (kind) {
    case "number":
      return `Constant     ${typeName} ${numberValue(text, type === "integer")} |${text}|`;
    case "string":
      return `Constant     ${typeName} |${text}|`;
    case "name":
      return `NoParen      ${typeName} |${text}|`;
    case "indexed name":
      return `Paren     () ${typeName} |${text}(|`;
    case "defined name":
      return `DefFuncN     ${typeName} |${text}|`;
    case "defined call":
      return `DefFuncP  () ${typeName} |${text}(|`;
    default:
      return `Operator  Op ${typeName} EOL`;
  }
}

function describeWord(word: Word): string {
  switch (word.kind) {
    case "command":
      return `Command   Op ${word.name}`;
    case "punctuation":
      return `Operator  Op ${TYPE_NAMES.none} ${word.name}`;
    case "operator":
      return `Operator  Op ${TYPE_NAMES[word.result === "operands" ? "double" : word.result]} ${word.name}`;
    case "function": {
      const category = word.parameters.length > 0 ? "IntFuncP  ()" : "IntFuncN    ";
      return `${category} ${TYPE_NAMES[word.result === "argument" ? "double" : word.result]} ${word.name}`;
    }
  }
}

function numberValue(text: string, isInteger: boolean): string {
  const value = Number(text);
  if (isInteger) return String(value);
  return fitsInteger(value) ? `${Math.trunc(value)},${formatGeneral(value)}` : formatGeneral(value);
}
