// Names, keywords and symbols as one finite automaton, so that reading a character is one look-up.
// It starts as the automaton for names alone. Each word of the vocabulary then gets a path of its
// own, made of copies of the states that it would have passed through as a name. So `LEFT$(` is a
// function, while `LEFT$` and `LEFTY` are still the names that they were.

import { type DataType, VOCABULARY, type Word } from "./vocabulary.js";

export type TokenKind =
  /** A word or a symbol of the vocabulary. */
  | "word"
  | "remark"
  | "number"
  | "string"
  | "name"
  /** A name with its `(`: an array or a user's function. */
  | "indexed name"
  | "defined name"
  | "defined call"
  | "end"
  | "bad number"
  | "unknown";

/** What has been read, if the automaton stops in some state. */
export interface Reading {
  readonly kind: TokenKind;
  readonly type: DataType | undefined;
  readonly word: Word | undefined;
  /** The word's name, or empty. */
  readonly name: string;
  /** Where to read on from, if a second word may make this one a longer command. */
  readonly secondWord: State;
}

export type State = number;

export const ASCII = 128;
const MAX_STATES = 256;

/** The state after a character is `STEPS[state * ASCII + char]`. */
export const STEPS = new Uint8Array(MAX_STATES * ASCII);
/** The step that is not taken: the token ends before this character. */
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

/** Letters and digits, then a type mark and a `(` if they are there. */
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
/** States from here on each belong to one path. */
export const START: State = addState(readingOf("unknown"));

/** The state that only this text leads to. */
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
// Numbers and strings have scanners of their own. The automaton only sees one begin.
connect(START, `${DIGITS}.`, addState(readingOf("number")));
connect(START, '"', addState(readingOf("string")));
for (const word of VOCABULARY) addWord(word);
