import { END_OF_INPUT } from "./grammar.js";
import { convertPattern } from "./java-regex.js";
import { type LexicalRule, LINE } from "./specification.js";

export const ERROR = "!ERROR";

export interface Token {
  readonly name: string;
  readonly text: string;
  readonly line: number;
}

interface Matcher {
  readonly rule: LexicalRule;
  readonly regex: RegExp;
}

interface Match extends Matcher {
  readonly text: string;
}

export class Scanner {
  private readonly matchers: readonly Matcher[];

  constructor(rules: readonly LexicalRule[]) {
    this.matchers = rules.map((rule) => ({ rule, regex: convertPattern(rule.pattern) }));
  }

  /** The input's tokens, and then one for its end. */
  scan(input: string): Token[] {
    const tokens: Token[] = [];
    const lines = input.split("\n");
    /** In line mode, the rule that began it, and that will end it. */
    let toggle: Matcher | undefined;
    lines.forEach((content, index) => {
      const text = `${content}\n`;
      const add = (name: string, text: string): void =>
        void tokens.push({ name, text, line: index + 1 });
      const closing = toggle && matchAt(toggle, text, 0);
      if (toggle) {
        add(closing?.rule.name ?? LINE, closing?.text ?? text);
        if (closing) toggle = undefined;
      } else {
        toggle = this.scanLine(text, add);
      }
    });
    return [...tokens, { name: END_OF_INPUT, text: "", line: lines.length }];
  }

  /** Returns the rule that begins line mode, if one does. */
  private scanLine(line: string, add: (name: string, text: string) => void): Matcher | undefined {
    for (let at = 0; at < line.length; ) {
      const match = this.bestMatch(line, at);
      const text = match?.text ?? line.charAt(at);
      if (match?.rule.kind !== "skip") add(match?.rule.name ?? ERROR, text);
      if (match?.rule.kind === "token" && match.rule.pattern.startsWith("^^")) return match;
      at += text.length;
    }
    return undefined;
  }

  /** A skip, if it is the first rule to match. Otherwise the longest token, and the earliest of equals. */
  private bestMatch(line: string, at: number): Match | undefined {
    let best: Match | undefined;
    for (const matcher of this.matchers) {
      const isSkip = matcher.rule.kind === "skip";
      const match = isSkip && best ? undefined : matchAt(matcher, line, at);
      if (match && isSkip) return match;
      if (match && match.text.length > (best?.text.length ?? 0)) best = match;
    }
    return best;
  }
}

/** PLCC matches within the rest of the line, so a pattern cannot see what is before it. */
function matchAt({ rule, regex }: Matcher, line: string, at: number): Match | undefined {
  if (at > 0 && rule.pattern.startsWith("^")) return undefined;
  regex.lastIndex = 0;
  const text = regex.exec(line.slice(at))?.[0];
  return text ? { rule, regex, text } : undefined;
}
