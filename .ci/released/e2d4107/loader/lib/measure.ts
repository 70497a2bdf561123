import { unit } from "./unit.json";

export interface Size {
  length: number;
}

const factor = await Promise.resolve(2);

export const measure = (text: string) => ({ length: text.length * factor, unit, words: new Set(text.split(" ")) });
