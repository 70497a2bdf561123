export default {
  setup: "sh -c 'echo built > built'",
  stages: {
    sorted: { files: "*.in", command: "sort {file} > {tmp}/s && cat {tmp}/s built | tr a-z A-Z", exit: 0 },
    streams: {
      files: "*.in",
      golden: { stdout: "{name}.out", stderr: "{name}.err" },
      command: ["sh", "-c", 'echo $0 $WORD ${HOME-unset}; echo in {tmp} of {root} >&2; exit 139', "{file}"],
      cwd: "sub",
      env: { WORD: "it's {word}", HOME: undefined },
    },
    named: { files: "*.in", command: "printenv odd-name", env: { "odd-name": "kept" } },
    braces: { files: "*.in", command: `echo {{name}} '{ print }' {other} "a\\nb"` },
    status: { command: ["sh"] },
    repl: { command: "sh", after: "echo END", prompt: "END\n" },
  },
};
