// Matches paths against git pathspecs, such as `*.snap` or `:!vendor`. This is needed for files
// inside submodules, because git does not apply pathspecs across a submodule boundary.

import { resolve } from "node:path";
import { orUndefined } from "../files/errors.js";
import { composed } from "../files/names.js";
import { portablePath } from "../files/paths.js";
import { escapeRegExp } from "../plain/regexp.js";

interface Rule {
  readonly isExclusion: boolean;
  /**
   * The text before the pathspec's first wildcard, in lower case. For a pathspec with no wildcard,
   * it is the whole path plus a `/`. Used to tell whether a folder may contain a match.
   */
  readonly stem: string;
  readonly pattern: RegExp;
}

/**
 * Matches a pathspec's "magic" prefix, in its long form (`:(exclude)`) or its short form (`:!`).
 */
const MAGIC = /^:(?:\(([^)]*)\)|([/!^]*):?)/;
const WILDCARD = /(?<=^|\/)\*\*\/|(?<=\/)\*\*$|\*+|\?|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|\\?./gs;

/** A set of pathspecs. The paths to match must be relative to `top`, with `/` as the separator. */
export class Pathspecs {
  private readonly wanted: readonly Rule[];
  private readonly excluded: readonly Rule[];

  constructor(top: string, pathspecs: readonly string[]) {
    const rules = pathspecs.map((pathspec) => ruleOf(top, pathspec));
    this.wanted = rules.filter(({ isExclusion }) => !isExclusion);
    this.excluded = rules.filter(({ isExclusion }) => isExclusion);
  }

  matches(name: string): boolean {
    const applies = ({ pattern }: Rule): boolean => pattern.test(composed(name));
    return (this.wanted.length === 0 || this.wanted.some(applies)) && !this.excluded.some(applies);
  }

  mayMatchBelow(folder: string): boolean {
    const start = `${composed(folder)}/`.toLowerCase();
    const reaches = ({ stem }: Rule): boolean => stem.startsWith(start) || start.startsWith(stem);
    return (
      this.wanted.some(reaches) &&
      !this.excluded.some(({ pattern }) => pattern.test(composed(folder)))
    );
  }
}

function ruleOf(top: string, pathspec: string): Rule {
  const [prefix = "", long = "", short = ""] = MAGIC.exec(pathspec) ?? [];
  const magic = new Set(long.split(","));
  const from = magic.has("top") || short.includes("/") ? top : process.cwd();
  const path = composed(portablePath(top, resolve(from, pathspec.slice(prefix.length))));
  const isExclusion = magic.has("exclude") || /[!^]/.test(short);
  if (path === ".") return { isExclusion, stem: "", pattern: /^/ };

  const wildcardAt = magic.has("literal") ? -1 : path.search(/[*?[\\]/);
  const choices = [`${escapeRegExp(path)}(?:/.*)?`];
  if (wildcardAt >= 0)
    choices.push(path.replace(WILDCARD, (part) => sourceOf(part, magic.has("glob"))));
  return {
    isExclusion,
    stem: (wildcardAt < 0 ? `${path}/` : path.slice(0, wildcardAt)).toLowerCase(),
    pattern: new RegExp(`^(?:${choices.join("|")})$`, magic.has("icase") ? "is" : "s"),
  };
}

/**
 * Translates one wildcard or character of a pathspec to regular expression source. A wildcard also
 * matches `/`, unless the pathspec has the `:(glob)` prefix.
 */
function sourceOf(part: string, isGlob: boolean): string {
  const any = isGlob ? "[^/]" : ".";
  if (part === "**/") return isGlob ? "(?:.*/)?" : ".*/";
  if (part === "**") return ".*";
  if (part.startsWith("*")) return `${any}*`;
  if (part === "?") return any;
  if (part.startsWith("[") && part.length > 1) return classOf(part) ?? any;
  return escapeRegExp(part.slice(-1));
}

/**
 * Translates a character class to regular expression source. Returns undefined if JavaScript has no
 * equivalent, as for `[[:alpha:]]`. The caller then accepts any character, which is safe because
 * matching too many files cannot hide a change.
 */
function classOf(part: string): string | undefined {
  if (part.includes("[:")) return undefined;
  const source = part.replace(/^\[!/, "[^").replace(/^(\[\^?)\]/, "$1\\]");
  return orUndefined(() => new RegExp(source).source);
}
