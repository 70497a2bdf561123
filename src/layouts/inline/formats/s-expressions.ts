// Tokenises and formats the expected trees in a tree-sitter corpus. They are S-expressions, such as
// `(sum left: (number) right: (number))`.

/**
 * Matches one token of a tree. A quoted token, as in `(MISSING ")")` or `(UNEXPECTED ''')`, may
 * contain any character, even a bracket or a quote.
 */
const TOKEN =
  /"""|"(?:\\.|[^"\\])*"|"\\"|'(?:\\[^']+|\\?.)'|[()]|(?<=\((?:MISSING|UNEXPECTED) );|;.*|[^\s();]+/gu;
const FIELD = /^\w+:$/;

const isComment = (match: RegExpExecArray): boolean =>
  match[0][0] === ";" &&
  !/\((MISSING|UNEXPECTED) $/.test(match.input.slice(Math.max(0, match.index - 12), match.index));

/**
 * Returns the tree's `;` comments, each as a full line. A comment that was on a line of its own
 * keeps its indentation.
 */
export function commentsIn(tree: string): string[] {
  return [...tree.matchAll(TOKEN)].filter(isComment).map(({ 0: comment, index }) => {
    const lead = tree.slice(tree.lastIndexOf("\n", index) + 1, index);
    return `${lead.trim() === "" ? lead : ""}${comment}\n`;
  });
}

/**
 * Returns the offset of any stray text after a complete tree. Comments and further trees are fine.
 */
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

/**
 * Formats a tree with one node on each line. Field names, such as `left:`, are kept only if the
 * `model` tree has some.
 */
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
