export default {
  stages: {
    corpus: { files: "corpus.txt", format: "tree-sitter", run: (input) => `(text${" (word)".repeat(input.trim().split(" ").length)})` },
    driven: { files: "driven.txt", format: "datadriven", open: () => ({ run: (input, { name }) => `${name}\n${input}` }) },
    spec: { files: "spec.md", format: "commonmark", run: (input) => `<p>${input.trim()}</p>\n` },
    marked: { run: (input) => input.toUpperCase(), skip: (input) => input === "never" },
  },
};
