// git's pathspecs, for the files in submodules. git itself applies none across that border.

import { resolve } from "node:path";
import { orUndefined } from "../files/errors.js";
import { composed } from "../files/names.js";
import { portablePath } from "../files/paths.js";
import { escapeRegExp } from "../files/regexp.js";

interface Rule {
  readonly isExclusion: boolean;
  /** All that it matches begins with this. */
  readonly stem: string;
  readonly pattern: RegExp;
}

/** The long form of the magic, or the short one. */
const MAGIC = /^:(?:\(([^)]*)\)|([/!^]*):?)/;
const WILDCARD = /(?<=^|\/)\*\*\/|(?<=\/)\*\*$|\*+|\?|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|\\?./gs;

/** Names are from `top`, with `/` between their parts. */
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

/** Only under the magic `glob` does a wildcard stop at a `/`. */
function sourceOf(part: string, isGlob: boolean): string {
  const any = isGlob ? "[^/]" : ".";
  if (part === "**/") return isGlob ? "(?:.*/)?" : ".*/";
  if (part === "**") return ".*";
  if (part.startsWith("*")) return `${any}*`;
  if (part === "?") return any;
  if (part.startsWith("[") && part.length > 1) return classOf(part) ?? any;
  return escapeRegExp(part.slice(-1));
}

/** Undefined for one that JavaScript lacks, such as `[[:alpha:]]`. To match too much hides no change. */
function classOf(part: string): string | undefined {
  if (part.includes("[:")) return undefined;
  const source = part.replace(/^\[!/, "[^").replace(/^(\[\^?)\]/, "$1\\]");
  return orUndefined(() => new RegExp(source).source);
}
