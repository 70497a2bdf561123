import { defineConfig } from "regtest";

export default defineConfig({
  stages: {
    tree: {
      files: "*.src",
      golden: "{dir}/{name}.json",
      normalize: "json",
      run: (source: string) => ({ end: source.trim().length, value: Number(source), type: "Num" }),
    },
  },
});
