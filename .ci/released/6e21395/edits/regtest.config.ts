import { defineConfig } from "regtest";

export default defineConfig({
  stages: {
    calc: {
      run(line: string) {
        const [word, number] = line.split(" ");
        if (word === "throw") throw new Error("no such word");
        return `value ${Number(number) * 2}`;
      },
    },
    merge: { run: (line: string) => `${line.length} characters` },
  },
});
