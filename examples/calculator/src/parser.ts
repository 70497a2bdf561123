// Recursive descent, with a method for each rule:
//
//   assignment = sum ["=" assignment]
//   sum        = product {("+" | "-") product}
//   product    = unary {("*" | "/") unary}
//   unary      = "-" unary | primary
//   primary    = NUMBER | NAME ["(" assignment ")"] | "(" assignment ")"

import { CalcError } from "./error.js";
import type { Token } from "./scanner.js";
import type { Operator, Step, Tree } from "./tree.js";

const END: Token = { kind: "end", text: "" };
const MAX_DEPTH = 200;

export function parse(tokens: readonly Token[]): Tree {
  return new Parser(tokens).line();
}

class Parser {
  private position = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  line(): Tree {
    const tree = this.assignment();
    if (this.token !== END) throw new CalcError(`unexpected ${this.found} after the expression`);
    return tree;
  }

  private assignment(): Tree {
    const target = this.sum();
    if (!this.eat("=")) return target;
    if (target.kind !== "variable") throw new CalcError("only a variable can be assigned to");
    return { kind: "assignment", name: target.name, value: this.nested(() => this.assignment()) };
  }

  private sum(): Tree {
    return this.chain(["+", "-"], () => this.product());
  }

  private product(): Tree {
    return this.chain(["*", "/"], () => this.unary());
  }

  private unary(): Tree {
    if (!this.eat("-")) return this.primary();
    return { kind: "negation", operand: this.nested(() => this.unary()) };
  }

  private primary(): Tree {
    if (this.eat("(")) return this.parenthesized();
    const { kind, text } = this.token;
    if (kind !== "number" && kind !== "name") throw this.expected("a number, a name or '('");
    this.position++;
    if (kind === "number") return { kind, value: Number(text) };
    if (this.eat("(")) return { kind: "call", name: text, argument: this.parenthesized() };
    return { kind: "variable", name: text };
  }

  private parenthesized(): Tree {
    const tree = this.nested(() => this.assignment());
    if (!this.eat(")")) throw this.expected("')'");
    return tree;
  }

  private chain(operators: readonly Operator[], operand: () => Tree): Tree {
    const first = operand();
    const rest: Step[] = [];
    for (let operator = this.eat(...operators); operator; operator = this.eat(...operators)) {
      rest.push({ operator, operand: operand() });
    }
    return rest.length > 0 ? { kind: "chain", first, rest } : first;
  }

  private nested(rule: () => Tree): Tree {
    if (++this.depth > MAX_DEPTH) throw new CalcError(`nested more than ${MAX_DEPTH} deep`);
    const tree = rule();
    this.depth--;
    return tree;
  }

  /** Steps over the token if it is one of these symbols, and returns it. */
  private eat<Text extends string>(...symbols: Text[]): Text | undefined {
    const symbol = symbols.find((symbol) => symbol === this.token.text);
    if (symbol) this.position++;
    return symbol;
  }

  private get token(): Token {
    return this.tokens[this.position] ?? END;
  }

  private get found(): string {
    return this.token === END ? "the end of the line" : `'${this.token.text}'`;
  }

  private expected(what: string): CalcError {
    return new CalcError(`expected ${what}, but found ${this.found}`);
  }
}
