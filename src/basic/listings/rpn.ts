import { CODES, type Code, INPUT_PROMPT } from "../codes.js";
import { operandCount, type Rpn, type RpnItem } from "../rpn.js";

/**
 * Returns what to print before and after the name or value that an instruction carries, such as the
 * quotes around a string.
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

// The fixed text before and after each instruction is built once, here, because string
// concatenation takes much of a run's time. `join` is used because it makes a flat string, whereas
// `+` makes V8 build a tree of substrings.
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

/**
 * Formats an instruction's flags inside single quotes, or returns "" if it has none. For example,
 * `'LET:'` means that the statement began with `LET` and was followed by a colon.
 */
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
 * For each call of a user's function, formats the list of arguments that is printed after the call.
 * The list runs from the last argument to the first. Each argument is shown as the position and
 * text of its final instruction in `rpn`.
 *
 * For example, `f(1, 2 + 3)` is `1 2 3 + f` in RPN. Its list names the `+` at position 3, and then
 * the `1` at position 0.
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
