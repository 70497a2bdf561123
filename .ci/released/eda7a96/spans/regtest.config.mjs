function read(text) {
  const marks = [...text.matchAll(/-- gives (.*)/dg)];
  const expected = marks.map((mark) => `${mark[1]}\n`).join("");
  return [{ line: 1, input: text, expected, spans: marks.map((mark) => mark.indices[1]) }];
}
const lengths = (text) => text.match(/^\w+/gm).map((word) => `${word.length}\n`).join("");
const bytes = {
  exact: true,
  read: (text) => [{ line: 1, input: text.split("=")[0], expected: text.split("=")[1], span: [text.indexOf("=") + 1, text.length] }],
};

export default {
  stages: {
    lengths: { files: "*.words", format: { read }, run: lengths },
    bytes: { files: "*.raw", format: bytes, run: (input) => JSON.stringify(input) },
  },
};
