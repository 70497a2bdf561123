// CommonJS has all of Node's own `require`, although the module hooks are there.

import { expect, test } from "vitest";
import { hasSoundRegisterHooks } from "../../src/config/modules/node-version.js";
import { outputOf } from "./core.js";

/** Some versions of Node call `require` of an ES module an experiment. */
const QUIET = { env: { NODE_OPTIONS: "--disable-warning=ExperimentalWarning" } };

const USES_REQUIRE = `
  const first = require("./count.json");
  delete require.cache[require.resolve("./count.json")];
  require.extensions[".word"] = (module) => { module.exports = "extension"; };
  exports.run = () => [
    first === require("./count.json"),
    require("./a.word"),
    require("./outer.mjs").cache,
    require(require.resolve("hidden", { paths: [__dirname + "/far"] })),
    module.children.length > 0,
  ].join();`;

const usingRequireIn = (folder) => ({
  [`${folder}/index.js`]: USES_REQUIRE,
  [`${folder}/count.json`]: "{}",
  [`${folder}/a.word`]: "",
  [`${folder}/outer.mjs`]: 'export { default as cache } from "./inner.cjs";',
  [`${folder}/inner.cjs`]: "module.exports = typeof require.cache;",
  [`${folder}/far/node_modules/hidden.js`]: 'module.exports = "far";',
});

test.for([
  ["the project", "src/old", "./old/index.js"],
  ["an installed package", "node_modules/old", "old"],
])("require is whole in %s", async ([, folder, specifier]) => {
  const files = { ...usingRequireIn(folder), "src/core.ts": `export { run } from "${specifier}";` };
  expect(await outputOf(files, QUIET)).toBe("false,extension,object,far,true");
});

test("hooks run in place only where that leaves require whole", () => {
  const sound = ["22.22.3", "22.23.0", "24.11.1", "24.12.0", "25.1.0", "26.0.0", "27.0.0-pre"];
  const unsound = ["20.19.0", "22.15.0", "22.22.2", "23.11.1", "24.4.1", "24.11.0", "25.0.0"];
  expect([...sound, ...unsound].filter(hasSoundRegisterHooks)).toEqual(sound);
});
