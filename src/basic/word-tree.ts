// The vocabulary as a tree of its characters, so that looking a word up builds no string. A branch
// is a number, and the whole tree one small table.

import { VOCABULARY, type Word } from "./vocabulary.js";

export type Branch = number;

/** Where a character leads that no word goes on with. Nothing leads out of it. */
export const NOWHERE: Branch = 0;
export const ROOT: Branch = 1;

const ASCII = 128;
const words: (Word | undefined)[] = [undefined, undefined];
const steps = new Uint16Array(
  ASCII * (words.length + VOCABULARY.map((word) => word.spelling).join("").length),
);

for (const word of VOCABULARY) {
  let branch = ROOT;
  for (const char of word.spelling) {
    const next = follow(branch, char.charCodeAt(0)) || words.push(undefined) - 1;
    for (const form of [char, char.toLowerCase()])
      steps[branch * ASCII + form.charCodeAt(0)] = next;
    branch = next;
  }
  words[branch] = word;
}

/** The branch for one more character, in either letter case. */
export function follow(branch: Branch, char: number): Branch {
  return char < ASCII ? (steps[branch * ASCII + char] ?? NOWHERE) : NOWHERE;
}

export function branchOf(text: string): Branch {
  return [...text].reduce((branch, char) => follow(branch, char.charCodeAt(0)), ROOT);
}

/** The word that the characters up to this branch spell. */
export function wordAt(branch: Branch): Word | undefined {
  return words[branch];
}
