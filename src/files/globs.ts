// Matches paths against a list of globs, and searches for the files that match. A later glob
// overrides an earlier one, and a glob that starts with `!` excludes what it matches. For example,
// `["tests/**", "!tests/slow"]` matches everything in `tests` except what is in `tests/slow`.

import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { Folders } from "./folders.js";
import { composed } from "./names.js";
import { isWithin, portablePath } from "./paths.js";
import { type Enters, type Tree, walk } from "./walk.js";

/**
 * Regular expression flags: `s` because a file name may contain a newline, and `i` on Windows,
 * where file names are not case-sensitive.
 */
const FLAGS = process.platform === "win32" ? "is" : "s";

interface Rule {
  readonly glob: string;
  readonly isNegated: boolean;
  readonly pattern: RegExp;
  /** The same pattern in Unicode NFC, for matching names that were also converted to NFC. */
  readonly composedPattern: RegExp;
}

export class Globs {
  private readonly rules: readonly Rule[];

  /** With `dot`, wildcards also match names that start with a dot. Throws if a glob is invalid. */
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
      const compile = (source: string): RegExp => picomatch.makeRe(source || ".", options);
      const pattern = compile(glob);
      const composedPattern = composed(glob) === glob ? pattern : compile(composed(glob));
      return { glob, isNegated, pattern, composedPattern };
    });
  }

  get hasNegation(): boolean {
    return this.rules.some(({ isNegated }) => isNegated);
  }

  /** True if the path matches. A `!` glob that matches a folder excludes everything in it. */
  matches(path: string): boolean {
    const rule = this.rules.findLast((rule) => this.applies(rule, path, rule.isNegated));
    return rule !== undefined && !rule.isNegated;
  }

  /** Like `matches`, but any glob that matches a folder also matches everything in it. */
  covers(path: string): boolean {
    const rule = this.rules.findLast((rule) => this.applies(rule, path, true));
    return rule !== undefined && !rule.isNegated;
  }

  /** True if the path would match when the `!` globs are ignored. */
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

  /** The folders to search from. Every matching file is somewhere below one of them. */
  get roots(): string[] {
    return this.rules.flatMap(({ glob, isNegated }) => (isNegated ? [] : this.startOf(glob).root));
  }

  /**
   * Walks the folders that could contain matches, and returns what it finds for each glob that does
   * not start with `!`. The results are not filtered, so they include files that do not match. An
   * unreadable folder is reported only if the glob could match something in it.
   */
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
    const { base, glob: rest } = picomatch.scan(glob, { unescape: true });
    return {
      root: rest === "" ? resolve(this.folder, base, "..") : resolve(this.folder, base),
      rest,
    };
  }

  /**
   * True if the glob could match a file below this folder: the folder's path matches the glob's
   * leading segments, and at least one segment is left over for the file.
   */
  private leadsInto(glob: string, folder: string): boolean {
    const { root, rest } = this.startOf(glob);
    if (!isWithin(root, folder)) return false;
    // A glob such as `{a/b,c}` cannot be split at its slashes, so assume that it could match.
    if (root === folder || /\{[^}]*\/|\([^)]*\//.test(rest)) return true;
    const parts = rest.split("/");
    for (const [at, name] of portablePath(root, folder).split("/").entries()) {
      const part = parts[at] ?? "";
      if (part.includes("**")) return true;
      if (
        at >= parts.length - 1 ||
        !picomatch.isMatch(composed(name), composed(part), { flags: FLAGS })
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
 * Respells the literal names at the start of a glob to match the names on disk. On macOS, the glob
 * `Tests/*.in` finds files in a folder named `tests`. Without this step, the paths found would
 * start with `Tests`, and would not appear to be inside `tests`.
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

/** Returns a description of the glob's syntax error, or undefined if the glob is valid. */
export function globProblem(glob: string): string | undefined {
  try {
    picomatch.makeRe(glob, { strictBrackets: true, debug: true });
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/ - use .*/, "").toLowerCase();
  }
}
