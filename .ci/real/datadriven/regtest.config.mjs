const commands = {
  noop: (input) => input,
  duplicate: (input) => `${input}\n${input}`,
  "duplicate-with-blank": (input) => `${input}\n\n${input}`,
  "no-output": () => "",
};
const run = (input, { name }) => commands[name](input);

export default {
  stages: { rewrite: { files: "testdata/**/*-before", format: "datadriven", run } },
};
