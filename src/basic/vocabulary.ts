// The table of all BASIC keywords, operators and built-in functions. The scanner is built from this
// table, and `codes.ts` generates the instructions for each operator and function from its row.

export type DataType = "double" | "integer" | "string";

/** The type that is required of an operand. "number" accepts a double or an integer. */
export type Wanted = DataType | "number" | "any";

interface Row {
  /** The word as it is written in source, in upper case. For a function, this includes the `(`. */
  readonly spelling: string;
  /** The name that the parser stage prints for the word, such as "SemiColon". */
  readonly name: string;
}

export interface Command extends Row {
  readonly kind: "command";
}

export interface Punctuation extends Row {
  readonly kind: "punctuation";
}

export interface Operator extends Row {
  readonly kind: "operator";
  /** An operator with a higher precedence binds more tightly. */
  readonly precedence: number;
  /**
   * The type of the operands. "number" allows any mix of integers and doubles. With "double" or
   * "integer", the operands are converted to that type.
   */
  readonly operands: "number" | "double" | "integer";
  /**
   * The type of the result. "operands" means an integer if all the operands are integers, and
   * otherwise a double.
   */
  readonly result: "integer" | "operands";
  readonly takesStrings: boolean;
  readonly unary: boolean;
}

export interface Builtin extends Row {
  readonly kind: "function";
  readonly parameters: readonly Wanted[];
  /**
   * The type of the result. "argument" means the same type as the argument. "none" is for `TAB(`
   * and `SPC(`, which have no value and can only be items of a PRINT statement.
   */
  readonly result: DataType | "argument" | "none";
  /**
   * For a function whose last parameter is optional, the names of its two instructions. The first
   * is for a call that omits that argument, and the second for a call that passes it.
   */
  readonly forms: readonly [string, string] | undefined;
  /** True if a call can be assigned to, as in `LEFT$(a$, 2) = "x"`, to replace part of a string. */
  readonly substring: boolean;
}

export type Word = Command | Punctuation | Operator | Builtin;

function command(spelling: string, name: string): Command {
  return { kind: "command", spelling, name };
}

function punctuation(spelling: string, name: string): Punctuation {
  return { kind: "punctuation", spelling, name };
}

function operator(
  spelling: string,
  name: string,
  precedence: number,
  operands: Operator["operands"],
  result: Operator["result"],
  { takesStrings = false, unary = false } = {},
): Operator {
  return { kind: "operator", spelling, name, precedence, operands, result, takesStrings, unary };
}

function builtin(
  spelling: string,
  name: string,
  parameters: readonly Wanted[],
  result: Builtin["result"],
  { forms, substring = false }: Partial<Builtin> = {},
): Builtin {
  return { kind: "function", spelling, name, parameters, result, forms, substring };
}

/**
 * Unary minus. The scanner always reads `-` as subtraction, and the translator substitutes this
 * operator where an operand is expected.
 */
export const NEGATION = operator("-", "Neg", 13, "number", "operands", { unary: true });

export const VOCABULARY: readonly Word[] = [
  command("LET", "Let"),
  command("PRINT", "Print"),
  command("INPUT", "Input"),
  command("INPUT PROMPT", "InputPrompt"),
  command("REM", "Rem"),
  command("DIM", "Dim"),
  command("DEF", "Def"),
  command("IF", "If"),
  command("THEN", "Then"),
  command("ELSE", "Else"),
  command("END", "End"),
  command("END IF", "EndIf"),
  command("FOR", "For"),
  command("TO", "To"),
  command("STEP", "Step"),
  command("NEXT", "Next"),
  command("DO", "Do"),
  command("DO WHILE", "DoWhile"),
  command("DO UNTIL", "DoUntil"),
  command("WHILE", "While"),
  command("UNTIL", "Until"),
  command("LOOP", "Loop"),
  command("LOOP WHILE", "LoopWhile"),
  command("LOOP UNTIL", "LoopUntil"),

  punctuation("(", "OpenParen"),
  punctuation(")", "CloseParen"),
  punctuation(",", "Comma"),
  punctuation(";", "SemiColon"),
  punctuation(":", "Colon"),
  punctuation("'", "RemOp"),

  operator("^", "Power", 14, "number", "operands"),
  operator("*", "Mul", 12, "number", "operands"),
  operator("/", "Div", 12, "number", "operands"),
  operator("\\", "IntDiv", 11, "double", "integer"),
  operator("MOD", "Mod", 10, "number", "operands"),
  operator("+", "Add", 9, "number", "operands", { takesStrings: true }),
  operator("-", "Sub", 9, "number", "operands"),
  operator("<", "Lt", 8, "number", "integer", { takesStrings: true }),
  operator("<=", "LtEq", 8, "number", "integer", { takesStrings: true }),
  operator(">", "Gt", 8, "number", "integer", { takesStrings: true }),
  operator(">=", "GtEq", 8, "number", "integer", { takesStrings: true }),
  operator("=", "Eq", 7, "number", "integer", { takesStrings: true }),
  operator("<>", "NotEq", 7, "number", "integer", { takesStrings: true }),
  operator("NOT", "Not", 6, "integer", "integer", { unary: true }),
  operator("AND", "And", 5, "integer", "integer"),
  operator("XOR", "Xor", 4, "integer", "integer"),
  operator("OR", "Or", 3, "integer", "integer"),
  operator("EQV", "Eqv", 2, "integer", "integer"),
  operator("IMP", "Imp", 1, "integer", "integer"),

  builtin("RND", "Rnd", [], "double"),
  builtin("RND(", "RndArg", ["number"], "argument"),
  builtin("ABS(", "Abs", ["number"], "argument"),
  builtin("SGN(", "Sgn", ["number"], "argument"),
  builtin("FIX(", "Fix", ["double"], "double"),
  builtin("FRAC(", "Frac", ["double"], "double"),
  builtin("INT(", "Int", ["double"], "double"),
  builtin("SQR(", "Sqr", ["double"], "double"),
  builtin("ATN(", "Atn", ["double"], "double"),
  builtin("COS(", "Cos", ["double"], "double"),
  builtin("SIN(", "Sin", ["double"], "double"),
  builtin("TAN(", "Tan", ["double"], "double"),
  builtin("EXP(", "Exp", ["double"], "double"),
  builtin("LOG(", "Log", ["double"], "double"),
  builtin("CINT(", "Cint", ["double"], "integer"),
  builtin("CDBL(", "Cdbl", ["integer"], "double"),
  builtin("VAL(", "Val", ["string"], "double"),
  builtin("LEN(", "Len", ["string"], "integer"),
  builtin("ASC(", "Asc", ["string", "integer"], "integer", { forms: ["ASC(", "ASC2("] }),
  builtin("INSTR(", "Instr2", ["string", "string", "integer"], "integer", {
    forms: ["INSTR2(", "INSTR3("],
  }),
  builtin("MID$(", "Mid2", ["string", "integer", "integer"], "string", {
    forms: ["MID2$(", "MID3$("],
    substring: true,
  }),
  builtin("LEFT$(", "Left", ["string", "integer"], "string", { substring: true }),
  builtin("RIGHT$(", "Right", ["string", "integer"], "string", { substring: true }),
  builtin("REPEAT$(", "Repeat", ["string", "integer"], "string"),
  builtin("STR$(", "Str", ["number"], "string"),
  builtin("CHR$(", "Chr", ["integer"], "string"),
  builtin("SPACE$(", "Space", ["integer"], "string"),
  builtin("TAB(", "Tab", ["integer"], "none"),
  builtin("SPC(", "Spc", ["integer"], "none"),
];
