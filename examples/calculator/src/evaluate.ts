import { CalcError } from "./error.js";
import { FUNCTIONS } from "./functions.js";
import type { Operator, Tree } from "./tree.js";
import type { Variables } from "./variables.js";

export function evaluate(tree: Tree, variables: Variables): number {
  switch (tree.kind) {
    case "number":
      return tree.value;
    case "variable":
      return variables.get(tree.name);
    case "assignment":
      return variables.set(tree.name, evaluate(tree.value, variables));
    case "negation":
      return -evaluate(tree.operand, variables);
    case "call": {
      const apply = FUNCTIONS.get(tree.name);
      if (!apply) throw new CalcError(`unknown function '${tree.name}'`);
      return apply(evaluate(tree.argument, variables));
    }
    case "chain":
      return tree.rest.reduce(
        (left, { operator, operand }) => operate(left, operator, evaluate(operand, variables)),
        evaluate(tree.first, variables),
      );
  }
}

function operate(left: number, operator: Operator, right: number): number {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      if (right === 0) throw new CalcError("division by zero");
      return left / right;
  }
}
