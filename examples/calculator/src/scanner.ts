import { CalcError } from "./error.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol" | "end";
  readonly text: string;
}

const TOKEN =
  /(?<number>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|(?<name>[a-z_]\w*)|(?<symbol>[-+*/=()])|\S/giu;

export function scan(line: string): Token[] {
  return Array.from(line.matchAll(TOKEN), ({ 0: text, groups }) => {
    const kind = (["number", "name", "symbol"] as const).find((kind) => groups?.[kind]);
    if (!kind) throw new CalcError(`unexpected character '${text}'`);
    return { kind, text };
  });
}
