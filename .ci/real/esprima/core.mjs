import esprima from "esprima";

export function parse(source) {
  try {
    return esprima.parseScript(source, { range: true, loc: true, tokens: true });
  } catch (error) {
    const { index, lineNumber, column, description } = error;
    return { index, lineNumber, column, description, message: String(error) };
  }
}
