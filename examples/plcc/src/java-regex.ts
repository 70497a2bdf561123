// Converts a pattern from Java's syntax by parsing it and writing it out again, so that nothing is
// passed through that JavaScript would read in another way. What has no equivalent is refused.

import {
  CONTROLS,
  literal,
  namedClass,
  PatternError,
  range,
  SHORTHANDS,
  unsupported,
} from "./java-classes.js";

export { PatternError };

const WORD = "[\\p{L}\\p{Nd}_]";
const ESCAPED_ATOMS: Readonly<Record<string, string>> = {
  A: "^",
  z: "$",
  Z: "(?=\\n?$)",
  R: "(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])",
  b: `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`,
  B: `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
};

/** The result matches only where its `lastIndex` points. */
export function convertPattern(pattern: string): RegExp {
  const source = new Converter(unquote(pattern)).convert();
  try {
    return new RegExp(source, "vy");
  } catch (error) {
    throw invalid(String(error).replace(/.*: /s, "").toLowerCase());
  }
}

function invalid(why: string): PatternError {
  return new PatternError(`is not a valid regular expression: ${why}`);
}

/** Spells out what stands between `\Q` and `\E`. */
function unquote(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined
      ? whole
      : Array.from(quoted, (char) => `\\x{${char.codePointAt(0)?.toString(16)}}`).join(""),
  );
}

class Converter {
  /** Java's `i` and `s`, of which PLCC turns on the second. They are written into the pattern, as they can change midway. */
  private flags = { ignoreCase: false, dotAll: true };
  private groups = 0;
  private helpers = 0;
  /** Every group gets a name, since the helper groups would shift their numbers. */
  private readonly groupNames = new Map<string, string>();

  constructor(private rest: string) {}

  convert(): string {
    const source = this.alternatives();
    if (this.rest !== "") throw invalid("a ) has no (");
    return source;
  }

  private alternatives(): string {
    let source = "";
    while (this.rest !== "" && !this.rest.startsWith(")"))
      source += this.eat(/\|/) ? "|" : this.quantified(this.atom());
    return source;
  }

  private quantified(atom: string): string {
    const [, count, mode] = this.eat(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/) ?? [];
    if (!count) return atom;
    const repeated = `(?:${atom})${count}`;
    return mode === "+" ? this.atomic(repeated) : repeated + mode;
  }

  /** A lookahead never gives back what it has matched. */
  private atomic(source: string): string {
    const name = `atomic${++this.helpers}`;
    return `(?:(?=(?<${name}>${source}))\\k<${name}>)`;
  }

  private atom(): string {
    if (this.eat(/\(/)) return this.group();
    if (this.eat(/\[/)) return this.bracketed();
    if (this.eat(/\./)) return this.flags.dotAll ? "[\\s\\S]" : "[^\\n\\r\\x85\\u2028\\u2029]";
    if (this.eat(/\^/)) return "^";
    if (this.eat(/\$/)) return "(?=\\n?$)";
    if (/^[*+?{]/.test(this.rest)) throw invalid(`${this.rest[0]} has nothing to repeat`);

    const [, letter] = this.eat(/\\([AzZRbB])(?!\{g)/) ?? [];
    if (letter) return ESCAPED_ATOMS[letter] ?? "";
    const [, number, name] = this.eat(/\\(?:([1-9])|k<(\w+)>)/) ?? [];
    if (number ?? name) return this.backReference(number ?? name ?? "");
    const set = this.escapedClass();
    if (set) return set;
    const char = this.character();
    return this.flags.ignoreCase ? `[${range(char, char, true)}]` : literal(char);
  }

  private backReference(group: string): string {
    if (this.flags.ignoreCase) throw unsupported("a back reference under (?i)");
    if (this.groups > 9 && /^\d/.test(this.rest)) throw unsupported("a back reference above 9");
    const name = this.groupNames.get(group);
    if (!name) throw invalid(`there is no group ${group} to refer to`);
    return `\\k<${name}>`;
  }

  private group(): string {
    const outer = this.flags;
    const [, on, off = "", end] = this.eat(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/) ?? [];
    if (on !== undefined) this.setFlags(on, off);
    if (end === ")") return "";

    const opening = on !== undefined ? "?:" : (this.eat(/\?(?:<?[=!]|>)/)?.[0] ?? this.capture());
    const inside = this.alternatives();
    if (!this.eat(/\)/)) throw invalid("a ( is never closed");
    this.flags = outer;
    return opening === "?>" ? this.atomic(inside) : `(${opening}${inside})`;
  }

  private capture(): string {
    const name = `group${++this.groups}`;
    for (const key of [String(this.groups), this.eat(/\?<([a-zA-Z]\w*)>/)?.[1]])
      if (key) this.groupNames.set(key, name);
    return `?<${name}>`;
  }

  private setFlags(on: string, off: string): void {
    const other = /[^is]/.exec(on + off);
    if (other) throw unsupported(`the flag (?${other[0]})`);
    const after = (letter: string, before: boolean): boolean =>
      !off.includes(letter) && (before || on.includes(letter));
    this.flags = {
      ignoreCase: after("i", this.flags.ignoreCase),
      dotAll: after("s", this.flags.dotAll),
    };
  }

  /** A class, after its `[`. Classes nest as unions, and `&&` intersects. */
  private bracketed(): string {
    const negation = this.eat(/\^/) ? "^" : "";
    const unions: string[] = [];
    let union = "";
    do {
      if (this.rest === "") throw invalid("a [ is never closed");
      if (this.eat(/&&/)) {
        unions.push(union);
        union = "";
      } else {
        union += this.eat(/\[/) ? this.bracketed() : (this.escapedClass() ?? this.characterRange());
      }
    } while (!this.eat(/\]/));
    return `[${negation}${[...unions, union]
      .filter(Boolean)
      .map((members) => `[${members}]`)
      .join("&&")}]`;
  }

  private characterRange(): string {
    const low = this.character();
    return range(low, this.eat(/-(?![[\]]|$)/) ? this.character() : low, this.flags.ignoreCase);
  }

  private escapedClass(): string | undefined {
    const [, shorthand, p, long, short] =
      this.eat(/\\(?:([dwshvDWSHV])|([pP])(?:\{([^}]*)\}|(\w)))/) ?? [];
    const letter = shorthand ?? p;
    if (!letter) return undefined;
    const members =
      SHORTHANDS[letter.toLowerCase()] ?? namedClass(long ?? short ?? "", this.flags.ignoreCase);
    return `[${letter === letter.toUpperCase() ? "^" : ""}${members}]`;
  }

  /** One character, written as itself or as an escape. */
  private character(): string {
    const hex = this.eat(/\\(?:x([\da-fA-F]{2})|x\{(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\})/);
    if (hex) return String.fromCodePoint(Number.parseInt(hex[1] ?? hex[2] ?? "", 16));
    const units = this.eat(/\\u[dD][89abAB]\w\w\\u[\da-fA-F]{4}|\\u[\da-fA-F]{4}/)?.[0];
    if (units)
      return String.fromCharCode(
        ...units
          .split("\\u")
          .slice(1)
          .map((unit) => Number.parseInt(unit, 16)),
      );
    const octal = this.eat(/\\0([0-3][0-7]{2}|[0-7]{1,2})/)?.[1];
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
    const control = this.eat(/\\c(.)/)?.[1];
    if (control) return String.fromCharCode(control.charCodeAt(0) ^ 0x40);

    const [, backslash, char] = this.eat(/(\\?)([^\\]|(?<=\\)\\)/u) ?? [];
    if (char === undefined) throw invalid("it ends too soon");
    if (!backslash || !/[a-z\d]/i.test(char)) return char;
    const named = CONTROLS[char];
    if (!named) throw unsupported(`the escape \\${char}`);
    return named;
  }

  /** Steps over a match at the start of what is left. */
  private eat(pattern: RegExp): RegExpExecArray | null {
    const match = new RegExp(pattern, `${pattern.flags}y`).exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }
}
