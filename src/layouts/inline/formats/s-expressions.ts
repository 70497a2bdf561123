// The trees of a tree-sitter corpus.

/** A quoted token, as in `(MISSING ")")` or `(UNEXPECTED ''')`, may hold anything. */
const TOKEN =
  /"""|"(?:\\.|[^"\\])*"|"\\"|'(?:\\[^']+|\\?.)'|[()]|(?<=\((?:MISSING|UNEXPECTED) );|;.*|[^\s();]+/gu;
const FIELD = /^\w+:$/;

const isComment = (match: RegExpExecArray): boolean =>
  match[0][0] === ";" &&
  !/\((MISSING|UNEXPECTED) $/.test(match.input.slice(Math.max(0, match.index - 12), match.index));

/** Each as a line. One that had a line to itself keeps its indentation. */
export function commentsIn(tree: string): string[] {
  return [...tree.matchAll(TOKEN)].filter(isComment).map(({ 0: comment, index }) => {
    const lead = tree.slice(tree.lastIndexOf("\n", index) + 1, index);
    return `${lead.trim() === "" ? lead : ""}${comment}\n`;
  });
}

/** The offset of the first thing after a whole tree that is no tree and no comment. */
export function textOutsideTree(tree: string): number | undefined {
  let [depth, hasClosed] = [0, false];
  for (const match of tree.matchAll(TOKEN)) {
    if (depth === 0 && hasClosed && !/^[();]/.test(match[0])) return match.index;
    depth += Number(match[0] === "(") - Number(match[0] === ")");
    hasClosed ||= match[0] === ")" && depth === 0;
  }
  return undefined;
}

function tokensOf(tree: string): string[] {
  return [...tree.matchAll(TOKEN)].filter((match) => !isComment(match)).map(([token]) => token);
}

/** A node a line. It has field names only if `model` has some. */
export function indented(tree: string, model: string): string {
  const keepsFields = tokensOf(model).some((token) => FIELD.test(token));
  let [text, depth, previous] = ["", 0, "("];
  for (const token of tokensOf(tree)) {
    const isField = FIELD.test(token);
    if (isField && !keepsFields) continue;
    const startsLine = (isField || token === "(") && !FIELD.test(previous) && text !== "";
    if (startsLine) text += `\n${"  ".repeat(Math.max(depth, 0))}`;
    else if (previous !== "(" && token !== ")") text += " ";
    text += token;
    depth += Number(token === "(") - Number(token === ")");
    previous = token;
  }
  return text;
}
