// The vocabulary as a tree of its characters, so that looking a word up builds no string.

import { VOCABULARY, type Word } from "./vocabulary.js";

const ASCII = 128;

export class Branch {
  /** The word that the characters up to here spell. */
  word: Word | undefined = undefined;
  private readonly children: (Branch | undefined)[] = new Array(ASCII).fill(undefined);

  /** The branch for one more character, in either letter case. */
  after(char: number): Branch | undefined {
    return char >= 0 && char < ASCII ? this.children[char] : undefined;
  }

  grow(char: string): Branch {
    const child = this.children[char.charCodeAt(0)] ?? new Branch();
    this.children[char.charCodeAt(0)] = child;
    this.children[char.toLowerCase().charCodeAt(0)] = child;
    return child;
  }
}

export const WORD_TREE = new Branch();
for (const word of VOCABULARY) {
  [...word.spelling].reduce((branch, char) => branch.grow(char), WORD_TREE).word = word;
}
