// Defines the instructions ("codes") that BASIC is translated to. The same codes are used in the
// translator's RPN (reverse Polish notation) and in the encoded program. Most operations have a
// variant for each combination of operand types, such as `+` for doubles and `+%` for integers. The
// variants are generated from the rows in `vocabulary.ts`.

import {
  type Builtin,
  type DataType,
  NEGATION,
  type Operator,
  VOCABULARY,
  type Word,
} from "./vocabulary.js";

/**
 * The kind of text that an instruction carries, such as a variable's name or a constant's digits.
 * An encoded program has a separate dictionary for each kind.
 */
export type TextKind =
  | "remark"
  | "number"
  | "string"
  | `${DataType} variable`
  | "array"
  | "function"
  | "defined function";

export type Role =
  | "constant"
  | "name"
  /** An array element or a call of a user's function, with any number of arguments. */
  | "indexed"
  | "builtin"
  | "unary"
  | "binary"
  | "conversion"
  | "parentheses"
  | "assign"
  | "assign and keep"
  | "assign list"
  | "print value"
  | "print comma"
  | "print"
  | "input parse"
  | "input begin"
  | "input assign"
  | "input"
  | "remark";

export interface Code {
  /** This instruction's index in `CODES`. */
  readonly id: number;
  readonly name: string;
  readonly role: Role;
  readonly type: DataType | "none";
  /** How the operation is written in BASIC source, such as `MID$(`. */
  readonly spelling: string;
  readonly precedence: number;
  /**
   * The number of operands. For an assignment to a substring, the number of arguments of the
   * target, such as 2 for `LEFT$(a$, 2)`.
   */
  readonly arity: number;
  /**
   * True if the instruction pushes a reference to a variable or array element, rather than its
   * value.
   */
  readonly reference: boolean;
  readonly textKind: TextKind | undefined;
}

export type ByType<T> = (type: DataType) => T;

/** The precedence of an operand with no operator, such as a name. It is above every operator's. */
export const ATOM = 99;

const codes: Code[] = [];
export const CODES: readonly Code[] = codes;

function define(name: string, role: Role, traits: Partial<Code> = {}): Code {
  const code: Code = {
    id: codes.length,
    name,
    role,
    type: traits.type ?? "none",
    spelling: traits.spelling ?? "",
    precedence: traits.precedence ?? ATOM,
    arity: traits.arity ?? 0,
    reference: traits.reference ?? false,
    textKind: traits.textKind,
  };
  codes.push(code);
  return code;
}

function byType<T>(make: (type: DataType) => T): ByType<T> {
  const [double, integer, string] = [make("double"), make("integer"), make("string")];
  return (type) => (type === "double" ? double : type === "integer" ? integer : string);
}

const MARK = { double: "", integer: "%", string: "$" };
const SUFFIX = { double: "", integer: "Int", string: "Str" };

export interface Access {
  readonly value: Code;
  /** The instruction to use when the name is assigned to. Undefined if that is not allowed. */
  readonly reference: Code | undefined;
}

function defineAccess(stem: string, role: Role, textKind?: TextKind): ByType<Access> {
  return byType((type) => {
    const traits = { type, textKind: textKind ?? (`${type} variable` as const) };
    return {
      value: define(stem + SUFFIX[type], role, traits),
      reference: define(`${stem}Ref${SUFFIX[type]}`, role, { ...traits, reference: true }),
    };
  });
}

export const CONSTANT = byType((type) =>
  define(`Const${SUFFIX[type]}`, "constant", {
    type,
    textKind: type === "string" ? "string" : "number",
  }),
);
/**
 * The instruction for an integer constant that is the entire argument of `ABS(`, `SGN(`, `RND(` or
 * `STR$(`, as in `ABS(1)`. Other integer constants are printed as `ConstInt`, but this one is
 * printed as `Const`. That matches IBCP, the BASIC compiler whose output this one must reproduce.
 */
export const INTEGER_ARGUMENT = define("Const", "constant", {
  type: "integer",
  textKind: "number",
});
export const VARIABLE = defineAccess("Var", "name");
export const ARRAY = defineAccess("Array", "indexed", "array");
export const FUNCTION = defineAccess("Func", "indexed", "function");
export const DEFINED_NAME = defineAccess("Fn", "name", "defined function");
export const DEFINED_CALL = byType((type) =>
  define(`FnCall${SUFFIX[type]}`, "indexed", { type, textKind: "defined function" }),
);

export const TO_DOUBLE = define("CvtDbl", "conversion", { type: "double", arity: 1 });
export const TO_INTEGER = define("CvtInt", "conversion", { type: "integer", arity: 1 });
export const PARENTHESES = define(")", "parentheses");

export const ASSIGN = byType((type) => define(`Assign${MARK[type]}`, "assign", { arity: 1 }));
export const ASSIGN_LIST = byType((type) => define(`AssignList${MARK[type]}`, "assign list"));

export const PRINT_VALUE = byType((type) => define(`Print${SUFFIX[type] || "Dbl"}`, "print value"));
export const PRINT_COMMA = define(",", "print comma");
export const PRINT = define("PRINT", "print");
export const PRINT_AND_STAY = define(";", "print");

export const INPUT_PARSE = byType((type) => define(`InputParse${SUFFIX[type]}`, "input parse"));
export const INPUT_ASSIGN = byType((type) => define(`InputAssign${SUFFIX[type]}`, "input assign"));
export const INPUT_BEGIN = define("InputBegin", "input begin");
export const INPUT_BEGIN_PROMPT = define("InputBeginStr", "input begin", { arity: 1 });
export const INPUT = define("INPUT", "input", { spelling: "INPUT" });
export const INPUT_PROMPT = define("PROMPT", "input", { spelling: "INPUT PROMPT" });

export const REM = define("REM", "remark", { textKind: "remark" });
export const APOSTROPHE = define("'", "remark", { textKind: "remark" });

/**
 * The two instructions that can assign to one target in a statement such as
 * `a$, LEFT$(b$, 2) = c$`. `keep` leaves the value on the stack for the next target, and `last`
 * ends the statement.
 */
export interface Assignment {
  readonly last: Code;
  readonly keep: Code;
}

export const ASSIGN_STRING: Assignment = {
  last: ASSIGN("string"),
  keep: define("AssignKeep$", "assign and keep", { arity: 1 }),
};

/** The instruction that an operator or a built-in function uses for particular operand types. */
export interface Variant {
  /** The type of the first operand. `last` is the type of the last operand. */
  readonly first: DataType | undefined;
  readonly last: DataType | undefined;
  readonly code: Code;
  readonly assignment: Assignment | undefined;
}

function variantFor(operands: readonly DataType[], code: Code, assignment?: Assignment): Variant {
  return { first: operands[0], last: operands.at(-1), code, assignment };
}

function operatorVariants(word: Operator): Variant[] {
  const { spelling, precedence } = word;
  const stem = word === NEGATION ? word.name : spelling;
  const variant = (suffix: string, ...operands: DataType[]): Variant => {
    const widest = operands.find((type) => type !== "integer") ?? "integer";
    const type = word.result === "integer" ? "integer" : widest;
    const traits: Partial<Code> = { type, spelling, precedence, arity: operands.length };
    return variantFor(operands, define(stem + suffix, word.unary ? "unary" : "binary", traits));
  };
  const uniform = (suffix: string, type: DataType): Variant =>
    word.unary ? variant(suffix, type) : variant(suffix, type, type);

  if (word.operands !== "number") return [uniform("", word.operands)];
  const variants = [uniform("", "double"), uniform("%", "integer")];
  if (word.unary) return variants;
  variants.push(variant("%1", "integer", "double"));
  variants.push(variant(spelling === "^" ? "*" : "%2", "double", "integer"));
  if (word.takesStrings) variants.push(uniform("$", "string"));
  return variants;
}

function builtinVariants(word: Builtin): Variant[] {
  const { spelling, parameters } = word;
  const variant = (name: string, operands: readonly DataType[]): Variant => {
    const type = word.result === "argument" ? operands[0] : word.result;
    const traits = { type, spelling, arity: operands.length };
    const code = define(name, "builtin", traits);
    if (!word.substring) return variantFor(operands, code);
    const part = name[0] + name.slice(1, -"$(".length).toLowerCase();
    const last = define(`Assign${part}`, "assign", traits);
    const keep = define(`AssignKeep${part}`, "assign and keep", traits);
    return variantFor(operands, code, { last, keep });
  };

  if (parameters[0] === "number") {
    return [variant(spelling, ["double"]), variant(spelling.replace(/\$?\(/, "%$&"), ["integer"])];
  }
  const types = parameters.filter((type) => type !== "number" && type !== "any");
  if (!word.forms) return [variant(spelling, types)];
  return [variant(word.forms[0], types.slice(0, -1)), variant(word.forms[1], types)];
}

const variantsByWord = new Map<Word, readonly Variant[]>();
for (const word of [...VOCABULARY, NEGATION]) {
  if (word.kind === "operator") variantsByWord.set(word, operatorVariants(word));
  if (word.kind === "function") variantsByWord.set(word, builtinVariants(word));
}

/**
 * Returns the variant of an operator or function that takes `count` operands, the first and last of
 * which have the given types.
 */
export function variantOf(
  word: Operator | Builtin,
  count: number,
  first?: DataType,
  last = first,
): Variant {
  for (const variant of variantsByWord.get(word) ?? []) {
    if (variant.first === first && variant.last === last && variant.code.arity === count)
      return variant;
  }
  throw new Error(`${word.spelling} has no variant for ${count} operands, ${first} to ${last}`);
}
