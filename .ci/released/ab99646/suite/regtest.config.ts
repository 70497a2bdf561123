import { defineConfig } from "regtest";

const calculate = (input: string) => String(input.split("+").reduce((sum, term) => sum + Number(term), 0));

export default defineConfig({
  stages: {
    shell: { command: "sh" },
    whole: { command: ["sh", "whole.sh", "{file}"] },
    repl: { command: "sh", after: "echo END", prompt: "END\n" },
    file: { files: "files/*.sh", command: "sh {file}" },
    streams: { files: "files/*.sh", command: "sh {file}", golden: { stdout: "{dir}/{name}.stdout", stderr: "{dir}/{name}.stderr" } },
    json: { files: "json/*.sh", command: "sh {file}", golden: "{dir}/{name}.json", normalize: "json" },
    cram: { files: "cram/*.t", format: "cram" },
    calc: { run: calculate, todo: (input) => input.includes("%") },
    views: { secondView: true, run: (input) => ({ text: calculate(input), out: () => input.split("+").join(" plus ") }) },
    tally: {
      open() {
        let count = 0;
        return { run: (input) => `${++count}: ${input}`, close: () => `${count} in all` };
      },
    },
  },
});
