import { defineConfig, type Stage } from "regtest";

/** Both levels take the same files and share their goldens, so each must print what the other does. */
const compiledAt = (level: string): Stage => ({
  files: "programs/*.c",
  golden: "{dir}/{name}.txt",
  protected: true,
  command: `cc ${level} {file} -o {tmp}/program && {tmp}/program`,
  exit: 0,
  timeout: 60,
});

export default defineConfig({
  stages: {
    o0: compiledAt("-O0"),
    o2: compiledAt("-O2"),
    modules: {
      files: "modules/*.txtar",
      split: /^-- (.+) --$/m,
      golden: { stdout: "{dir}/{name}.txt", "table.bin": "{dir}/{name}.bin" },
      cwd: "{tmp}",
      command(_, { parts = {} }) {
        const sources = Object.keys(parts).filter((name) => name.endsWith(".c"));
        return `cc ${sources.join(" ")} -o program && ./program`;
      },
      exit: 0,
      timeout: 60,
    },
    errors: {
      files: "errors/*.c",
      golden: { stderr: "{dir}/{name}.txt" },
      command: "cc -fsyntax-only {file}",
      exit: 1,
      // Compilers agree on the line of an error, but not on its column or on what they add to it.
      replace: [[/^(\S+:\d+):\d+: error: (?:#error )?(.*)[\s\S]*/m, "$1: error: $2"]],
    },
  },
});
