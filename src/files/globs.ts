// Lists of globs. A later glob overrules an earlier one, and one that starts with `!` takes away.

import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, isAbsolute, resolve, sep } from "node:path";
import type Picomatch from "picomatch";
import { Folders } from "./folders.js";
import { composed } from "./names.js";
import { isWithin, portablePath } from "./paths.js";
import { type Enters, type Tree, walk } from "./walk.js";

/** A name may hold a newline, and Windows does not tell letter cases apart. */
const FLAGS = process.platform === "win32" ? "is" : "s";

interface Rule {
  readonly glob: string;
  readonly isNegated: boolean;
  readonly pattern: RegExp;
  /** For names with their accents composed. */
  readonly composedPattern: RegExp;
}

export class Globs {
  private readonly rules: readonly Rule[];

  /** With `dot`, a wildcard matches names that start with a dot too. Throws for a glob that is not sound. */
  constructor(
    private readonly folder: string,
    globs: readonly string[],
    { dot = false } = {},
  ) {
    const view = new Folders();
    this.rules = globs.map((text) => {
      const isNegated = /^!(?!\()/.test(text);
      const typed = text.slice(isNegated ? 1 : 0).replace(/^(\.\/)+|\/+$/g, "");
      const glob = withStartAsListed(view, folder, typed);
      const options = { dot: dot || isNegated, flags: FLAGS, windows: false };
      const compile = (source: string): RegExp => picomatch().makeRe(source || ".", options);
      const pattern = compile(glob);
      const composedPattern = composed(glob) === glob ? pattern : compile(composed(glob));
      return { glob, isNegated, pattern, composedPattern };
    });
  }

  get hasNegation(): boolean {
    return this.rules.some(({ isNegated }) => isNegated);
  }

  /** A glob with a `!` speaks for all that is in the folders that it matches, too. */
  matches(path: string): boolean {
    const rule = this.rules.findLast((rule) => this.applies(rule, path, rule.isNegated));
    return rule !== undefined && !rule.isNegated;
  }

  /** As `matches`, where every glob speaks for what is in its folders. */
  covers(path: string): boolean {
    const rule = this.rules.findLast((rule) => this.applies(rule, path, true));
    return rule !== undefined && !rule.isNegated;
  }

  /** Whether it would match but for the globs with a `!`. */
  couldMatch(path: string): boolean {
    return this.rules.some((rule) => !rule.isNegated && this.applies(rule, path, false));
  }

  /** Whether any file in this folder, or below it, could match. */
  mayMatchBelow(folder: string): boolean {
    const rule = this.rules.findLast((rule) =>
      rule.isNegated ? this.applies(rule, folder, true) : this.leadsInto(rule.glob, folder),
    );
    return rule !== undefined && !rule.isNegated;
  }

  /** The folders that every match is in or below. */
  get roots(): string[] {
    return this.rules.flatMap(({ glob, isNegated }) => (isNegated ? [] : this.startOf(glob).root));
  }

  /** The trees that hold all the matches. Each lists only the unreadable folders that its glob reaches. */
  search(view: Folders, enters: Enters = () => true): Tree[] {
    return this.rules.flatMap(({ glob, isNegated }) => {
      if (isNegated) return [];
      const { root, rest } = this.startOf(glob);
      const depth = rest.includes("**") ? Infinity : rest.split("/").length;
      const namesDot = /(^|[/{,(|])\./.test(rest);
      const isSearched: Enters = (folder, name) =>
        (namesDot || !name.startsWith(".")) && enters(folder, name);
      const tree = walk(view, root, isSearched, { maxDepth: depth, needsEveryPath: true });
      const unreadableFolders = tree.unreadableFolders.filter((each) => this.leadsInto(glob, each));
      return { ...tree, unreadableFolders };
    });
  }

  private startOf(glob: string): { root: string; rest: string } {
    const { base, glob: rest } = picomatch().scan(glob, { unescape: true });
    return {
      root: rest === "" ? resolve(this.folder, base, "..") : resolve(this.folder, base),
      rest,
    };
  }

  /** Whether the folder's path matches the glob's first parts, with more of the glob left for a file. */
  private leadsInto(glob: string, folder: string): boolean {
    const { root, rest } = this.startOf(glob);
    if (!isWithin(root, folder)) return false;
    // A glob with a slash inside braces or parentheses cannot be cut at its slashes.
    if (root === folder || /\{[^}]*\/|\([^)]*\//.test(rest)) return true;
    const parts = rest.split("/");
    for (const [at, name] of portablePath(root, folder).split("/").entries()) {
      const part = parts[at] ?? "";
      if (part.includes("**")) return true;
      if (
        at >= parts.length - 1 ||
        !picomatch().isMatch(composed(name), composed(part), { flags: FLAGS })
      )
        return false;
    }
    return true;
  }

  private applies(rule: Rule, path: string, throughFolders: boolean): boolean {
    const { glob, pattern, composedPattern } = rule;
    const name = isAbsolute(glob) ? path.replaceAll(sep, "/") : portablePath(this.folder, path);
    for (let end = name.length; end > 0; end = name.lastIndexOf("/", end - 1)) {
      const part = name.slice(0, end);
      if (part === glob || pattern.test(part) || composedPattern.test(composed(part))) return true;
      if (!throughFolders) break;
    }
    return false;
  }
}

/**
 * The plain names that a glob begins with, as their folders list them. macOS opens `Tests` as
 * `tests`, but a file that was found by the first would not seem to be within the second.
 */
function withStartAsListed(view: Folders, folder: string, glob: string): string {
  const names = glob.split("/");
  for (const [at, name] of names.entries()) {
    if (/[*?[\]{}()|\\]/.test(name)) break;
    if (["", ".", ".."].includes(name)) continue;
    const path = resolve(folder, names.slice(0, at + 1).join("/"));
    const found = view.find(dirname(path), basename(path))?.name ?? name;
    if (found !== name && (view.listed(path) || existsSync(path))) names[at] = found;
  }
  return names.join("/");
}

export function isGlob(text: string): boolean {
  return /[*?[{]/.test(text);
}

/** What is wrong with a glob, if anything is. */
export function globProblem(glob: string): string | undefined {
  try {
    picomatch().makeRe(glob, { strictBrackets: true, debug: true });
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/ - use .*/, "").toLowerCase();
  }
}

/** Most runs of the built-in core have no glob, and need not load it. */
function picomatch(): typeof Picomatch {
  return createRequire(import.meta.url)("picomatch");
}
