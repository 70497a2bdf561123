import { INPUT_PROMPT } from "../codes.js";
import { operandCount, type Rpn, type RpnItem } from "../rpn.js";

/** The items, each followed by a space. */
export function listRpn(rpn: Rpn): string {
  const argumentLists = rpn.some(isUserCall) ? listArguments(rpn) : undefined;
  let listing = "";
  for (const item of rpn) {
    const text = itemName(item) + listMarks(item) + (argumentLists?.get(item) ?? "");
    listing += `${text} `;
  }
  return listing;
}

/** An item's marks, inside one pair of `'`. */
export function listMarks(item: RpnItem): string {
  const { parenthesized, option, colon } = item;
  if (!parenthesized && !option && !colon) return "";
  return `'${parenthesized ? ")" : ""}${option ? optionName(item) : ""}${colon ? ":" : ""}'`;
}

function optionName({ code }: RpnItem): string {
  if (code.role === "input begin") return "Question";
  return code.role === "input" ? "Keep" : "LET";
}

function itemName({ code, text }: RpnItem): string {
  switch (code.role) {
    case "constant":
      if (code.type === "string") return `"${text}"`;
      return code.type === "integer" ? `${text}%` : text;
    case "name":
      return code.reference ? `${text}<ref>` : text;
    case "indexed":
      return code.reference ? `${text}(<ref>` : `${text}(`;
    case "remark":
      return `${code.name}|${text}|`;
    default:
      return code === INPUT_PROMPT ? "INPUT-PROMPT" : code.name;
  }
}

function isUserCall({ code }: RpnItem): boolean {
  return code.role === "indexed" && code.textKind !== "array";
}

/** For each call of a user's function: the item that ends each argument, last first. */
function listArguments(rpn: Rpn): Map<RpnItem, string> {
  const lists = new Map<RpnItem, string>();
  const stack: { index: number; item: RpnItem }[] = [];
  rpn.forEach((item, index) => {
    if (item.code.role === "parentheses") return;
    const operands = stack.splice(stack.length - operandCount(item)).reverse();
    if (isUserCall(item)) {
      const names = operands.map(
        (end) => `${end.index}:${itemName(end.item)}${listMarks(end.item)}`,
      );
      lists.set(item, `[${names.join(",")}]`);
    }
    stack.push({ index, item });
  });
  return lists;
}
