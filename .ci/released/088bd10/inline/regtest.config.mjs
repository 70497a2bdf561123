function read(text) {
  const marks = [...text.matchAll(/# says (.*)/dg)];
  const expected = marks.map((mark) => `${mark[1]}\n`).join("");
  return [{ line: 1, input: text, expected, spans: marks.map((mark) => mark.indices[1]) }];
}

export default {
  stages: {
    says: { files: "*.says", format: { read }, run: (text) => text.match(/^\w+/gm).join("\n") },
    corpus: { files: "*.corpus", format: "tree-sitter", run: (text) => `(doc (w${text.split(/\s+/).length}))` },
    driven: { files: "*.dd", format: "datadriven", run: (text) => `name\n----\n${text}\n` },
    cli: { files: "*.t", format: "cram" },
  },
};
