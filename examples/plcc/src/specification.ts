// A PLCC specification, as data.

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Line {
  readonly place: Place;
  readonly text: string;
}

export interface Diagnostic {
  readonly place: Place;
  readonly message: string;
}

/** Each step of loading goes on after a mistake, so that one run shows them all. */
export type Report = (place: Place, message: string) => void;

export interface LexicalRule {
  readonly place: Place;
  readonly kind: "token" | "skip";
  readonly name: string;
  /** In Java's syntax. */
  readonly pattern: string;
}

/** The token that holds a whole line, in line mode. It is written `<>`. */
export const LINE = "$LINE";

export interface GrammarSymbol {
  readonly name: string;
  readonly isTerminal: boolean;
  /** The field that holds it, if it is in angle brackets. */
  readonly field?: string;
  readonly hasOwnField?: boolean;
}

export interface SyntacticRule {
  readonly place: Place;
  /** The left side as it is written, which is how a trace shows it. */
  readonly heading: string;
  readonly name: string;
  /** The class that is named on the left side, if one is. */
  readonly className: string | undefined;
  /** It is a `**=` rule: zero or more of its symbols. */
  readonly repeats: boolean;
  readonly symbols: readonly GrammarSymbol[];
  readonly separator: string | undefined;
}

export interface Locator {
  readonly place: Place;
  readonly className: string;
}

export interface SemanticSection {
  readonly place: Place;
  readonly tool: string;
  readonly language: string;
  readonly locators: readonly Locator[];
}

export interface Specification {
  readonly lexicalRules: readonly LexicalRule[];
  readonly syntacticRules: readonly SyntacticRule[];
  readonly semanticSections: readonly SemanticSection[];
}

/** The class that a non-terminal has unless its rule names another. */
export function baseClassOf(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}
