export default {
  stages: {
    rejected: { files: "in/*.bad", command: ["sh", "-c", "exit 1"], golden: false, exit: 1 },
    placed: {
      files: "in/*.ok",
      golden: { stderr: "{dir}/{name}.stderr" },
      missing: "empty",
      cwd: "{dir}",
      env: (text) => ({ WORD: text.trim() }),
      command: ["sh", "-c", 'echo unseen; [ -z "$WORD" ] || echo "$WORD {=name} {name} {file}" >&2'],
    },
    head: { files: "in/loud.ok", command: "yes | head -n 2" },
  },
};
