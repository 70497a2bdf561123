// Workloads for a stage whose output is a folder of files.

import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, node, ROOT, run } from "./measure.js";
import { folder, project, regtest } from "./scratch.js";

const ROLLUP_SUITE = join(ROOT, "../shared/real/rollup");

const LOOP = `import { deepStrictEqual } from "node:assert";
  import { readdirSync, readFileSync } from "node:fs";
  import { dirname, join, relative, resolve } from "node:path";
  import { build } from "./core.mjs";
  const below = (top) => readdirSync(top, { recursive: true, withFileTypes: true }).filter((each) => each.isFile()).map((each) => join(each.parentPath, each.name));
  const trimmed = (files) => Object.fromEntries(files.map(([name, text]) => [name, String(text).trimEnd()]));
  for (const path of below(resolve("samples")).filter((each) => each.endsWith("_config.js"))) {
    const golden = join(dirname(path), "_expected");
    const expected = below(golden).map((each) => [relative(golden, each), readFileSync(each)]);
    deepStrictEqual(trimmed(Object.entries(await build(path))), trimmed(expected));
  }`;

export function rollup(): void {
  if (!existsSync(ROLLUP_SUITE)) {
    console.log("\n../shared/real/rollup is absent, so it is left out.");
    return;
  }
  const path = folder("rollup");
  for (const from of [ROLLUP_SUITE, join(ROOT, ".ci/real/rollup")])
    cpSync(from, path, { recursive: true });
  run({ label: "chmod", command: ["chmod", "-R", "u+w", path] });
  writeFileSync(join(path, "package.json"), '{ "private": true }');
  writeFileSync(join(path, "loop.mjs"), LOOP);
  const install = ["npm", "install", "--silent", "--ignore-scripts", "rollup@4.62.5"];
  run({ label: "npm install", command: install, folder: path });
  const empty = project(
    "one case",
    "export default { stages: { case: { run: String } } };",
    ["a"],
    ".dat",
  );
  run(regtest("regtest -u", "-u", empty));
  compare("rollup's 39 samples, each built in four formats", 11, [
    { label: "a plain loop", command: node("loop.mjs"), folder: path },
    regtest("regtest", path),
    regtest("regtest's start-up: one case that does nothing", empty),
  ]);
}

export function folders(): void {
  const config = `const run = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [\`d\${n % 50}/f\${n}.js\`, \`export default \${n};\\n\`]));
    export default { stages: { emit: { files: "*.src", golden: "{name}.gen/", run } } };`;
  const contenders = [1000, 10_000].map((count) => {
    const path = project(`folder of ${count}`, config, [String(count)], ".src");
    run(regtest("regtest -u", "-u", path));
    return regtest(`${count} files`, path);
  });
  compare("One case whose output is a folder", 7, contenders);
}
