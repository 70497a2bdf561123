// Workloads for a user's own core.

import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Contender, compare, node, peakMegabytes, ROOT, run } from "./measure.js";
import { litOn } from "./peers.js";
import { BARE_NODE, bundle, catProject, project, regtest } from "./scratch.js";

const ESPRIMA_FIXTURES = join(ROOT, "../shared/real/esprima/fixtures");

const urlOf = (path: string): string => JSON.stringify(pathToFileURL(join(ROOT, path)).href);

export function calculator(): void {
  compare("The calculator: a TypeScript config and core", 21, [
    BARE_NODE,
    regtest("regtest", join(ROOT, "examples/calculator")),
  ]);
}

export function commands(): void {
  const [few = "", all = ""] = [1000, 10_000].map((count) =>
    catProject(`${count} commands`, count),
  );
  const input = readdirSync(few)
    .filter((name) => name.endsWith(".bas"))
    .join("\n");
  compare("1,000 files through /bin/cat {file}", 9, [
    { label: "xargs -P2 -n1", command: ["xargs", "-P2", "-n1", "/bin/cat"], folder: few, input },
    regtest("regtest", few),
    ...litOn("lit-commands", Array(1000).fill("/bin/cat %s")),
    { ...regtest("regtest, on 10,000 files", all), once: true },
  ]);
}

export function fixtures(): void {
  if (!existsSync(ESPRIMA_FIXTURES)) {
    console.log("\n../shared/real/esprima is absent, so the JSON fixtures are left out.");
    return;
  }
  const core = urlOf(".ci/real/esprima/core.mjs");
  const config = `import { parse } from ${core};
    export default { stages: { ast: { files: "*/**/*.js", golden: ["{dir}/{name}.tree.json", "{dir}/{name}.failure.json"], normalize: "json", run: parse } } };`;
  const path = project("fixtures", config);
  for (const copy of ["a", "b", "c"])
    cpSync(ESPRIMA_FIXTURES, join(path, copy), { recursive: true });
  run({ label: "chmod", command: ["chmod", "-R", "u+w", path] });
  writeFileSync(
    join(path, "loop.mjs"),
    `import { deepStrictEqual } from "node:assert";
     import { existsSync, readdirSync, readFileSync } from "node:fs";
     import { parse } from ${core};
     for (const file of readdirSync(".", { recursive: true }).filter((name) => name.endsWith(".js"))) {
       const golden = [".tree.json", ".failure.json"].map((ending) => file.slice(0, -3) + ending).find(existsSync);
       deepStrictEqual(JSON.parse(JSON.stringify(parse(readFileSync(file, "utf8")))), JSON.parse(readFileSync(golden, "utf8")));
     }`,
  );
  compare("1,023 JSON fixtures through esprima", 15, [
    { label: "a plain loop", command: node("loop.mjs"), folder: path },
    regtest("regtest", path),
  ]);
}

/** Every column of every tree moves by one. */
export function sweeping(): void {
  const sourceOf = (n: number): string =>
    Array.from(
      { length: 4 + (n % 3) },
      (_, k) =>
        `function f${k}(a, b) { if (a < ${n}) return g(a, b * ${k}); return [a, b].map((x) => x + 1); }\n`,
    ).join("");
  const configOf = (
    shift: number,
  ): string => `import { parse } from ${urlOf("node_modules/acorn/dist/acorn.mjs")};
    const run = (source) => JSON.stringify(parse(source, { ecmaVersion: 2022, locations: true }), (key, value) => (key === "column" ? value + ${shift} : value), 2);
    export default { stages: { ast: { files: "*.js", run } } };`;
  const contenders = [250, 1000].flatMap((count): Contender[] => {
    const path = project(
      `${count} trees`,
      configOf(0),
      Array.from({ length: count }, (_, n) => sourceOf(n)),
      ".js",
    );
    run(regtest("regtest -u", "-u", path));
    writeFileSync(join(path, "shifted.mjs"), configOf(1));
    const shifted = regtest(
      `${count} trees that all change`,
      path,
      "--config",
      join(path, "shifted.mjs"),
    );
    return [regtest(`${count} trees that pass`, path), { ...shifted, status: 1 }];
  });
  compare("A sweeping change over trees of about 2,500 lines", 3, [
    ...contenders.slice(2),
    ...contenders.slice(0, 2),
  ]);
}

/** Every case prints unrelated text, so the report finds nothing that repeats. */
export function broken(): void {
  const numbers = (count: number): string[] => Array.from({ length: count }, (_, n) => `${n}\n`);
  const workloads = [
    { name: "45,000 lines", texts: [numbers(45_000).join("")], extension: ".dat", lines: 4 },
    { name: "2,000 files", texts: numbers(2000), extension: ".src", lines: 100 },
  ];
  for (const { name, texts, extension, lines } of workloads) {
    const files = extension === ".src" ? 'files: "*.src",' : "";
    const configOf = (seed: number): string => `import { Statements } from "./statements.mjs";
      const run = (input) => new Statements(Number(input) + ${seed}).lines(${lines});
      export default { stages: { case: { ${files} run } } };`;
    const path = project(name, configOf(1), texts, extension);
    cpSync(bundle("statements"), join(path, "statements.mjs"));
    const config = join(path, "broken.mjs");
    writeFileSync(config, configOf(1_000_000));
    const setup = regtest("restoring the goldens", "-u", path);
    const update = { ...regtest("regtest --update", "-u", path, "--config", config), setup };
    const check = { ...regtest("regtest", path, "--config", config), setup, status: 1 };
    compare(`A broken core: ${name}, each with another output`, 3, [update, check]);
    console.log(`Peak memory of the check: ${peakMegabytes(check)} MB.`);
  }
}
