import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/project.js";

const SRC = join(ROOT, "src");

test("each folder imports only from those below it in the manual's table", () => {
  const order = readFileSync(join(ROOT, "docs/architecture.md"), "utf8").match(
    /(?<=^\| `)\w+(?=\/`)/gm,
  );
  const rankOf = (path) => order.indexOf(relative(SRC, path).split(sep)[0]);
  const files = readdirSync(SRC, { recursive: true }).filter(
    (name) => name.includes(sep) && name.endsWith(".ts"),
  );
  const upward = files.flatMap((name) => {
    const path = join(SRC, name);
    const imports = readFileSync(path, "utf8").match(/(?<=(from |import\()")\.[^"]*/g) ?? [];
    return imports
      .filter((to) => rankOf(path) < 0 || rankOf(join(dirname(path), to)) < rankOf(path))
      .map((to) => `${name}: ${to}`);
  });
  expect([files.length > 50, upward]).toEqual([true, []]);
});
