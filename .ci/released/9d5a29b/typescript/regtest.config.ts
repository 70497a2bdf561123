import { type Config, defineConfig, type Output, type Session, type Stage } from "regtest";
import { Tally } from "./src/tally";
import words from "./src/words.json";

class Lookup {
  files: string[] = [];
  timeout = "never";
  normalize(input: string): string {
    return input.trim();
  }
  run(input: string): string {
    return (words as Record<string, string>)[this.normalize(input)] ?? "unknown";
  }
}

const views: Stage = {
  secondView: true,
  footer: "the end",
  run: (input): Output => ({ text: input.toUpperCase(), out: () => input.toLowerCase(), echo: input.trim(), quiet: input === "hush" }),
};

const session: Session = new Tally();
session.run("a call with a context", { file: "", line: 1, name: "", golden: "" });

const arity = (...args: unknown[]) => `${args.length} at 0x1f`;

const config: Config = {
  stages: {
    arity: { run: (input) => arity(input) },
    lookup: new Lookup(),
    views,
    tally: { open: async () => new Tally(), keepBlankLines: true },
    shell: { command: ["sh"] },
    literal: { command: ["echo", "{=tmp}", "{=name}", "a|b", "$HOME"] },
    whole: { command: ["sh", "whole.sh", "{file}"] },
    typed: { run: String, consoleOnly: true },
  },
  replace: [[/0x[0-9a-f]+/g, "<address>"]],
  exclude: ["tests/drafts/**"],
  timeout: 20,
};

export default defineConfig(config);
