import { createRequire } from "node:module";
import { Language, Parser } from "web-tree-sitter";

const wasm = createRequire(import.meta.url).resolve(
  "tree-sitter-javascript/tree-sitter-javascript.wasm",
);
await Parser.init();
const parser = new Parser().setLanguage(await Language.load(wasm));
const run = (source) => parser.parse(source).rootNode.toString();

export default { stages: { corpus: { files: "corpus/**/*", format: "tree-sitter", run } } };
