import { CODES, type Code, INPUT_PROMPT } from "../codes.js";
import { operandCount, type Rpn, type RpnItem } from "../rpn.js";

/**
 * Returns the strings to print before and after an instruction's text, such as a string's quotes.
 */
function frameOf(code: Code): [before: string, after: string] {
  const reference = code.reference ? "<ref>" : "";
  switch (code.role) {
    case "constant":
      if (code.type === "string") return ['"', '"'];
      return ["", code.type === "integer" ? "%" : ""];
    case "name":
      return ["", reference];
    case "indexed":
      return ["", `(${reference}`];
    case "remark":
      return [`${code.name}|`, "|"];
    default:
      return ["", code === INPUT_PROMPT ? "INPUT-PROMPT" : code.name];
  }
}

// String concatenation takes much of a run's time, so the fixed parts of each code's listing are
// built once, here. `join` is used because it makes a flat string, whereas `+` makes V8 build a
// tree of pieces.
const FRAMES = CODES.map((code) => {
  const [before, after] = frameOf(code);
  return { before, after, afterWithSpace: [after, " "].join("") };
});

/** Formats RPN instructions as one line, with a space after each instruction. */
export function listRpn(rpn: Rpn): string {
  let argumentLists: Map<RpnItem, string> | undefined;
  let listing = "";
  for (const item of rpn) {
    const frame = FRAMES[item.code.id];
    if (item.count > 0 && isUserCall(item)) {
      argumentLists ??= listArguments(rpn);
      listing += `${listItem(item)}${argumentLists.get(item)} `;
    } else if (!frame || hasMarks(item) || frame.before !== "") {
      listing += `${listItem(item)} `;
    } else {
      if (item.code.textKind) listing += item.text;
      listing += frame.afterWithSpace;
    }
  }
  return listing;
}

function listItem(item: RpnItem): string {
  const frame = FRAMES[item.code.id];
  return `${frame?.before}${item.text}${frame?.after}${listMarks(item)}`;
}

function hasMarks({ parenthesized, option, colon }: RpnItem): boolean {
  return parenthesized || option || colon;
}

/** Formats an instruction's flags inside single quotes, such as `'LET:'`. Empty if it has none. */
export function listMarks(item: RpnItem): string {
  const { parenthesized, option, colon } = item;
  if (!hasMarks(item)) return "";
  return `'${parenthesized ? ")" : ""}${option ? optionName(item) : ""}${colon ? ":" : ""}'`;
}

function optionName({ code }: RpnItem): string {
  if (code.role === "input begin") return "Question";
  return code.role === "input" ? "Keep" : "LET";
}

function isUserCall({ code }: RpnItem): boolean {
  return code.role === "indexed" && code.textKind !== "array";
}

/**
 * For each call of a user's function, formats the list that is printed after it, such as
 * `[1:b<ref>,0:a<ref>]`. The list has the index and text of the final instruction of each argument,
 * with the last argument first.
 */
function listArguments(rpn: Rpn): Map<RpnItem, string> {
  const lists = new Map<RpnItem, string>();
  const stack: { index: number; item: RpnItem }[] = [];
  rpn.forEach((item, index) => {
    if (item.code.role === "parentheses") return;
    const operands = stack.splice(stack.length - operandCount(item)).reverse();
    if (isUserCall(item)) {
      const names = operands.map((end) => `${end.index}:${listItem(end.item)}`);
      lists.set(item, `[${names.join(",")}]`);
    }
    stack.push({ index, item });
  });
  return lists;
}
