// Parses an input line of the encoder stage, which is an edit to a program. `text` and `+text`
// append a line, `+N text` inserts before line N, `N text` replaces line N, and `-N` removes it.

import type { Diagnostic } from "./diagnostic.js";

export type Edit =
  | { readonly kind: "plain" | "insert" | "replace"; readonly index: number; readonly text: string }
  | { readonly kind: "remove"; readonly index: number }
  | { readonly kind: "invalid"; readonly error: Diagnostic };

export function parseEdit(input: string, lineCount: number): Edit {
  const [prefix = "", sign = "", digits = ""] = /^([+-]?)(\d*)[ \t]*/.exec(input) ?? [];
  if (sign === "" && digits === "") return { kind: "plain", index: lineCount, text: input };
  if (sign === "-" && digits === "") return invalid(1, "expected line index number");

  const index = digits === "" ? lineCount : Number(digits);
  const highest = sign === "+" ? lineCount : lineCount - 1;
  if (index > highest) return invalid(sign.length, "line index number out of range");

  const text = input.slice(prefix.length);
  if (sign !== "-") return { kind: sign === "+" ? "insert" : "replace", index, text };
  if (text !== "") return invalid(1 + digits.length, "no statement expected with remove line");
  return { kind: "remove", index };
}

function invalid(column: number, message: string): Edit {
  return { kind: "invalid", error: { column, length: 1, message } };
}
