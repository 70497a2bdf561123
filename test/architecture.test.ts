import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/project.js";

const SRC = join(ROOT, "src");
const TESTS = join(ROOT, "test");

test("package.json and the top level have what is fixed", () => {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json")));
  const source = readdirSync(SRC, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(join(SRC, name), "utf8"))
    .join("");
  for (const name of ["yargs", "globby", "diff", "picocolors", "tinypool"]) {
    expect(dependencies).toHaveProperty(name);
    expect(source).toMatch(new RegExp(`(from |import\\()"${name}"`));
  }
  expect(devDependencies).toHaveProperty("vitest");
  const folders = ["src", "test", "parser", "expression", "translator", "encoder", "expected"];
  const files = ["package.json", "tsconfig.json", "regtest.ts", "memtest.ts", "README.md"];
  expect(readdirSync(ROOT)).toEqual(expect.arrayContaining([...folders, ...files]));
});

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

test("each law has the tag that gives it all its rounds in test:full", () => {
  const untagged = readdirSync(TESTS, { recursive: true })
    .filter((name) => name.endsWith(".test.ts"))
    .flatMap((name) => readFileSync(join(TESTS, name), "utf8").split(/^(?=test|describe)/m))
    .filter((code) => /fc\.(assert|sample)\(/.test(code) && !/tags: "law"/.test(code));
  expect(untagged).toEqual([]);
});
