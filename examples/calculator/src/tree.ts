export type Operator = "+" | "-" | "*" | "/";

export type Tree =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "assignment"; readonly name: string; readonly value: Tree }
  | { readonly kind: "call"; readonly name: string; readonly argument: Tree }
  | { readonly kind: "negation"; readonly operand: Tree }
  /** Operands of one precedence, from left to right. As a list, a long sum makes no deep tree. */
  | { readonly kind: "chain"; readonly first: Tree; readonly rest: readonly Step[] };

export interface Step {
  readonly operator: Operator;
  readonly operand: Tree;
}
