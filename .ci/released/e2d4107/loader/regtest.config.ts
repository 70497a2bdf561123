import { defineConfig, type Format } from "regtest";
import { measure } from "./lib";

const arrows: Format = {
  read: (text) =>
    Array.from(text.matchAll(/^(.*) => (.*)$/dgm), (match) => ({
      line: text.slice(0, match.index).split("\n").length,
      input: match[1] ?? "",
      expected: match[2] ?? "",
      span: match.indices?.[2],
    })),
};

export default defineConfig({
  stages: {
    tree: {
      files: ["trees/*.src", "!trees/draft.src"],
      golden: ["{dir}/{name}.json", "{dir}/{name}.error.json"],
      orphans: "trees/*.json",
      normalize: "json",
      run: (input: string) => measure(input.trim()),
    },
    arrows: { files: "*.arrows", format: arrows, run: (input: string) => String(input.length) },
  },
});
