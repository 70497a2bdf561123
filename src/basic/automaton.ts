// The scanner's state machine. It recognises names, keywords and symbols with one table look-up per
// character.
//
// The table is built in two steps. First come the states that recognise names. Then each word of
// the vocabulary gets its own chain of states, copied from the states that its letters would pass
// through as a name. Input that leaves the chain, or stops partway along it, is therefore still
// read as a name: `LEFT$(` is a function, but `LEFT$` and `LEFTY` are ordinary names.

import { type DataType, VOCABULARY, type Word } from "./vocabulary.js";

export type TokenKind =
  /** A keyword, operator, built-in function or punctuation mark from `VOCABULARY`. */
  | "word"
  | "remark"
  | "number"
  | "string"
  | "name"
  /** A name followed by `(`: an array, or a call of a user's function. */
  | "indexed name"
  | "defined name"
  | "defined call"
  | "end"
  | "bad number"
  | "unknown";

/** Describes the token that has been recognised if the automaton stops in a given state. */
export interface Reading {
  readonly kind: TokenKind;
  readonly type: DataType | undefined;
  readonly word: Word | undefined;
  /** The name of the keyword, symbol or built-in function, such as "Print". Otherwise empty. */
  readonly name: string;
  /**
   * For a word that can begin a two-word command, such as `END` in `END IF`, the state from which
   * to scan the second word. Otherwise `STOP`.
   */
  readonly secondWord: State;
}

export type State = number;

export const ASCII = 128;
const MAX_STATES = 256;

/** The transition table: the next state is `STEPS[state * ASCII + char]`. */
export const STEPS = new Uint8Array(MAX_STATES * ASCII);
/** The table entry for "no transition", which means that the token ends before this character. */
export const STOP: State = 0;
const READINGS: Reading[] = [readingOf("unknown")];

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const DIGITS = "0123456789";
const TYPE_MARKS = [
  ["%", "integer"],
  ["$", "string"],
  ["#", "double"],
] as const;

function readingOf(kind: TokenKind, type?: DataType, word?: Word, secondWord = STOP): Reading {
  return { kind, type, word, name: word?.name ?? "", secondWord };
}

function addState(reading: Reading): State {
  if (READINGS.length === MAX_STATES) throw new Error("the vocabulary has outgrown the automaton");
  return READINGS.push(reading) - 1;
}

function connect(from: State, chars: string, to: State): State {
  for (const char of chars + chars.toLowerCase()) STEPS[from * ASCII + char.charCodeAt(0)] = to;
  return to;
}

function copyOf(original: State): State {
  const copy = addState(readingAt(original));
  STEPS.copyWithin(copy * ASCII, original * ASCII, (original + 1) * ASCII);
  return copy;
}

export function readingAt(state: State): Reading {
  return READINGS[state] as Reading;
}

/**
 * Adds the states that recognise a name: letters, digits and `_`, then an optional type suffix
 * (`%`, `$` or `#`), then an optional `(`. Returns the first of those states.
 */
function addNameStates(bare: TokenKind, withParenthesis: TokenKind): State {
  const stem = addState(readingOf(bare));
  connect(stem, `${LETTERS}${DIGITS}_`, stem);
  connect(stem, "(", addState(readingOf(withParenthesis)));
  for (const [mark, type] of TYPE_MARKS) {
    const marked = connect(stem, mark, addState(readingOf(bare, type)));
    connect(marked, "(", addState(readingOf(withParenthesis, type)));
  }
  return stem;
}

const NAME = addNameStates("name", "indexed name");
const DEFINED_NAME = addNameStates("defined name", "defined call");
/**
 * The scanner's initial state. Its number also divides the other states into two groups. Those
 * created before it recognise names in general, so many inputs pass through them. Those created
 * after it each belong to one prefix, such as `PRI` of `PRINT`, so they can be changed without
 * affecting other input.
 */
export const START: State = addState(readingOf("unknown"));

/**
 * Returns a state that is reached by scanning `text` and by no other input, so that the caller can
 * mark it as a keyword. At first, `text` leads through the states that all names share. Each shared
 * state on the way is therefore replaced with a copy that only this path uses.
 */
function pathFor(text: string, from: State): State {
  return [...text].reduce((state, char) => {
    const next = STEPS[state * ASCII + char.charCodeAt(0)] ?? STOP;
    return next > START ? next : connect(state, char, copyOf(next));
  }, from);
}

function addWord(word: Word): void {
  const [first = "", second] = word.spelling.split(" ");
  let state = pathFor(first, START);
  if (second) {
    const { kind, type, word: firstWord, secondWord } = readingAt(state);
    READINGS[state] = readingOf(kind, type, firstWord, secondWord || copyOf(NAME));
    state = pathFor(second, readingAt(state).secondWord);
  }
  const isRemark = word.name === "Rem" || word.name === "RemOp";
  READINGS[state] = readingOf(
    isRemark ? "remark" : "word",
    undefined,
    word,
    readingAt(state).secondWord,
  );
  if (isRemark) STEPS.fill(STOP, state * ASCII, (state + 1) * ASCII);
}

connect(START, LETTERS, NAME);
connect(pathFor("FN", START), LETTERS, DEFINED_NAME);
// Numbers and strings have their own scanners, so the automaton recognises only their first
// character.
connect(START, `${DIGITS}.`, addState(readingOf("number")));
connect(START, '"', addState(readingOf("string")));
for (const word of VOCABULARY) addWord(word);
