// esbuild renames a function that shadows another. With `keepNames` it puts the names back, but by
// calling a helper on every function, and a function's text that calls it cannot run anywhere else.
// This tells whether a file can do without.

import type { AnyNode } from "acorn";
import { countsOf } from "../../files/counting.js";
import { nameOf, nodesOf, programOf } from "./syntax.js";

export const NAME_HELPER = "__name";

/** Whether every name that `keepNames` sets in one build of a file comes by itself in the plain one. */
export function hasSameNames(kept: string, plain: string): boolean {
  const [wanted, given] = [namesIn(kept, nameSetBy), namesIn(plain, nameGivenBy)];
  if (!wanted || !given) return false;
  return [...wanted].every(([name, count]) => count <= (given.get(name) ?? 0));
}

/** How often each comes. Undefined if the code does not parse. */
function namesIn(
  code: string,
  nameAt: (node: AnyNode) => string | undefined,
): Map<string, number> | undefined {
  const program = programOf(code);
  return program && countsOf([...nodesOf(program)].flatMap(([node]) => nameAt(node) ?? []));
}

function nameSetBy(node: AnyNode): string | undefined {
  if (node.type !== "CallExpression" || nameOf(node.callee) !== NAME_HELPER) return undefined;
  const [, name] = node.arguments;
  return name?.type === "Literal" ? nameOf(name) : undefined;
}

/** By the language's own rules. */
function nameGivenBy(node: AnyNode): string | undefined {
  switch (node.type) {
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ClassDeclaration":
    case "ClassExpression":
      return node.id?.name;
    case "VariableDeclarator":
      return isAnonymous(node.init) ? nameOf(node.id) : undefined;
    case "AssignmentExpression":
    case "AssignmentPattern":
      return isAnonymous(node.right) ? nameOf(node.left) : undefined;
    case "Property":
      if (node.method || node.kind !== "init") return undefined;
      return isAnonymous(node.value) && !node.computed ? nameOf(node.key) : undefined;
    case "PropertyDefinition":
      return isAnonymous(node.value) && !node.computed ? nameOf(node.key) : undefined;
    case "ExportDefaultDeclaration":
      return isAnonymous(node.declaration) ? "default" : undefined;
    default:
      return undefined;
  }
}

function isAnonymous(node: AnyNode | null | undefined): boolean {
  return !!node && /Function|Class/.test(node.type) && !("id" in node && node.id);
}
