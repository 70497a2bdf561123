// Parses JavaScript with acorn, to find what it imports and exports.

import { type AnyNode, type Identifier, type Literal, type Program, parse } from "acorn";
import { orUndefined } from "../../files/errors.js";

const COMMONJS_NAMES = ["require", "module", "exports", "__dirname", "__filename"];

export interface Import {
  readonly specifier: string;
  readonly names: string[];
  /**
   * The properties that are read from a namespace import: `x` for `ns.x` after `import * as ns`.
   */
  readonly members: string[];
  /** The imported names that are re-exported. In TypeScript these may be types. */
  readonly passedOn: string[];
  /** True if the module is re-exported with `export * from`. */
  isStar?: boolean;
}

export interface Syntax {
  readonly imports: readonly Import[];
  readonly exports: readonly string[];
  /** True if the code has an `import` or `export` declaration. */
  readonly hasDeclarations: boolean;
  /** True if the code uses top-level `await` or `import.meta`, which CommonJS does not allow. */
  readonly needsModule: boolean;
  readonly hasDynamicImport: boolean;
  /** The CommonJS variables, such as `require`, that the code uses without declaring them. */
  readonly commonJsNames: readonly string[];
}

/** Returns the code's imports, exports and use of CommonJS, or null if the code does not parse. */
export function syntaxOf(code: string): Syntax | null {
  const program = programOf(code);
  if (!program) return null;
  const { imports, exports, locals, declared } = declarationsOf(program);
  const used = new Set<string>();
  const found = { needsModule: false, hasDynamicImport: false };
  for (const [node, isInFunction] of nodesOf(program)) {
    if (node.type === "Identifier") used.add(node.name);
    if (node.type === "ImportExpression") found.hasDynamicImport = true;
    if (node.type === "MetaProperty" && node.meta.name === "import") found.needsModule = true;
    const awaits =
      node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);
    if (awaits && !isInFunction) found.needsModule = true;
    if (node.type === "MemberExpression" && !node.computed) {
      const local = locals.get(nameOf(node.object));
      if (local?.name === "*") local.from.members.push(nameOf(node.property));
    }
  }
  return {
    ...found,
    imports,
    exports,
    hasDeclarations: program.body.some(({ type }) => /^(Im|Ex)port.*Declaration$/.test(type)),
    commonJsNames: COMMONJS_NAMES.filter((name) => used.has(name) && !declared.has(name)),
  };
}

export function programOf(code: string): Program | undefined {
  const parseAs = (sourceType: "module" | "commonjs"): Program | undefined =>
    orUndefined(() => parse(code, { ecmaVersion: "latest", sourceType }));
  return parseAs("module") ?? parseAs("commonjs");
}

function declarationsOf({ body }: Program): {
  imports: Import[];
  exports: string[];
  locals: Map<string, { from: Import; name: string }>;
  declared: Set<string>;
} {
  const [imports, exports] = [new Map<string, Import>(), [] as string[]];
  const locals = new Map<string, { from: Import; name: string }>();
  const importOf = ({ value }: Literal): Import => {
    const specifier = String(value);
    const found = imports.get(specifier) ?? { specifier, names: [], members: [], passedOn: [] };
    imports.set(specifier, found);
    return found;
  };
  for (const node of body) {
    if (node.type !== "ImportDeclaration") continue;
    const from = importOf(node.source);
    for (const each of node.specifiers) {
      const whole = each.type === "ImportDefaultSpecifier" ? "default" : "*";
      const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : whole;
      locals.set(each.local.name, { from, name });
      if (name !== "*") from.names.push(name);
    }
  }
  for (const node of body) {
    if (node.type === "ExportDefaultDeclaration") exports.push("default");
    if (node.type === "ExportAllDeclaration") {
      importOf(node.source).isStar ||= !node.exported;
      if (node.exported) exports.push(nameOf(node.exported));
    }
    if (node.type !== "ExportNamedDeclaration") continue;
    exports.push(...namesDeclaredBy(node));
    for (const each of node.specifiers) {
      const name = nameOf(each.local);
      const local = node.source ? { from: importOf(node.source), name } : locals.get(name);
      exports.push(nameOf(each.exported));
      if (!local || local.name === "*") continue;
      local.from.names.push(local.name);
      local.from.passedOn.push(local.name);
    }
  }
  const declared = new Set([...locals.keys(), ...body.flatMap(namesDeclaredBy)]);
  return { imports: [...imports.values()], exports, locals, declared };
}

function namesDeclaredBy(node: AnyNode | null | undefined): string[] {
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "ExportNamedDeclaration":
      return namesDeclaredBy(node.declaration);
    case "VariableDeclaration":
      return node.declarations.flatMap(namesDeclaredBy);
    case "VariableDeclarator":
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return namesDeclaredBy(node.id);
    case "ObjectPattern":
      return node.properties.flatMap(namesDeclaredBy);
    case "ArrayPattern":
      return node.elements.flatMap(namesDeclaredBy);
    case "Property":
      return namesDeclaredBy(node.value);
    case "RestElement":
      return namesDeclaredBy(node.argument);
    case "AssignmentPattern":
      return namesDeclaredBy(node.left);
    default:
      return [];
  }
}

/**
 * Yields every node of the syntax tree, except property names (the `b` in `a.b` or `{ b: 1 }`). It
 * uses an explicit stack, because generated code can nest too deeply for recursion.
 */
export function* nodesOf(program: Program): Iterable<[node: AnyNode, isInFunction: boolean]> {
  const stack: [AnyNode, boolean][] = [[program, false]];
  for (let top = stack.pop(); top; top = stack.pop()) {
    yield top;
    const [node, isInFunction] = top;
    for (const [key, value] of Object.entries(node)) {
      const isName =
        (key === "property" || key === "key") && !("computed" in node && node.computed);
      for (const child of isName ? [] : [value].flat())
        if (child?.type) stack.push([child, isInFunction || node.type.includes("Function")]);
    }
  }
}

export function nameOf(node: AnyNode): string {
  return (node as Identifier).name ?? (node.type === "Literal" ? String(node.value) : "");
}
