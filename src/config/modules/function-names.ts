// Decides whether a file can be compiled without esbuild's `keepNames` option.
//
// esbuild renames a function that shadows another, which changes the function's `name`. `keepNames`
// restores the names, but does so by wrapping every function in a call to a helper, `__name`. That
// breaks code that runs a function's text elsewhere, such as `fn.toString()` sent to a worker,
// where the helper does not exist. So the option is used only where it is needed.

import type { AnyNode } from "acorn";
import { countsOf } from "../../plain/counting.js";
import { nameOf, nodesOf, programOf } from "./syntax.js";

export const NAME_HELPER = "__name";

/**
 * Returns true if a file's functions have the same names with and without esbuild's `keepNames`
 * option. `kept` is the file compiled with the option, and `plain` is the file compiled without it.
 */
export function hasSameNames(kept: string, plain: string): boolean {
  const [wanted, given] = [namesIn(kept, nameSetBy), namesIn(plain, nameGivenBy)];
  if (!wanted || !given) return false;
  return [...wanted].every(([name, count]) => count <= (given.get(name) ?? 0));
}

/** Counts how often `nameAt` finds each name. Returns undefined if the code does not parse. */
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

/**
 * Returns the name that JavaScript itself gives to a function or class at this node. For example,
 * `const f = () => {}` names the function "f".
 */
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
