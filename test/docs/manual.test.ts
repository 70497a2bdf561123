import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { configProblem } from "../../src/config/validate-config.js";
import { blocksIn, page, shell } from "../support/manual.js";
import { project, ROOT } from "../support/project.js";

test("the walk prints what its page shows", () => {
  const folder = project();
  const blocks = blocksIn(page("docs/getting-started.md"));
  for (const { language, code } of blocks) {
    if (language === "js")
      folder.write(code.includes("stages") ? "regtest.config.mjs" : "lex.mjs", code);
    if (language === "sh") expect(shell(folder, code).status).toBe(0);
    for (const step of language === "console" ? code.split(/^\$ /m).slice(1) : []) {
      const [line, ...shown] = step.split("\n");
      const typed = line.includes("--console") ? step.match(/(?<=^Input: ).*\n/gm) : [];
      const { stdout } = shell(folder, `${line} <<'END'\n${typed.join("")}END`);
      for (const part of shown.join("\n").split("⋮\n")) expect(stdout).toContain(part);
    }
  }
  expect(blocks.filter(({ language }) => language === "console")).toHaveLength(7);
});

test("every config key is in the one table", () => {
  const keysAt = (config) => configProblem(config, []).split("the keys are ")[1].split(", ");
  const stages = [{ run() {} }, { open() {} }, { command: "x" }].map((stage) => ({
    stages: { s: { ...stage, odd: 1 } },
  }));
  const rows = page("docs/config.md")
    .split("## Functions")[0]
    .match(/^\| `[^|]*/gm);
  expect(new Set(rows.join().match(/\w+/g))).toEqual(
    new Set([{ odd: 1 }, ...stages].flatMap(keysAt)),
  );
});

test("every link in the manual leads somewhere", () => {
  const pages = ["README.md", ...fs.readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  const anchorsOf = (name) =>
    page(name)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const broken = pages
    .filter((name) => name.endsWith(".md"))
    .flatMap((name) =>
      Array.from(page(name).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)).filter(
        ([, path, anchor]) => {
          const target = path ? join(dirname(name), path) : name;
          return (
            !fs.existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor))
          );
        },
      ),
    );
  expect(broken.map(([link]) => link)).toEqual([]);
});
