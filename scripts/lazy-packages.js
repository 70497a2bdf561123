// Packages that many runs never call, and that are slow to load. Each is bundled by itself, as
// dist/lib/NAME.js. An import of one gets functions that load that bundle when they are first called.

/** The functions that are imported from each package, by regtest or by another package. */
const FUNCTIONS = {
  acorn: ["parse"],
  globby: ["globbySync"],
  "string-width": ["default"],
  yargs: ["default"],
  "@vitest/pretty-format": ["format"],
};

/** @param {string} name */
const bundleOf = (name) => `lib/${name.replace(/.*\//, "")}`;

/** The entry points of the packages' own bundles. */
export const LAZY_ENTRIES = Object.fromEntries(
  Object.keys(FUNCTIONS).map((name) => [bundleOf(name), name]),
);

/**
 * @param {string} dist The path from the importing bundle to dist/.
 * @returns {import("esbuild").Plugin}
 */
export function lazyPackages(dist) {
  const [filter, namespace] = [new RegExp(`^(${Object.keys(FUNCTIONS).join("|")})$`), "lazy"];
  return {
    name: "lazy-packages",
    setup(build) {
      build.onResolve({ filter }, ({ path, kind }) =>
        kind === "entry-point" ? undefined : { path, namespace },
      );
      build.onLoad({ filter, namespace }, ({ path }) => {
        const exports = FUNCTIONS[/** @type {keyof typeof FUNCTIONS} */ (path)].map(
          (name, at) =>
            `const f${at} = (...args) => load().${name}(...args); export { f${at} as ${name} };`,
        );
        const contents = `import { createRequire } from "node:module";
          let loaded;
          const load = () => (loaded ??= createRequire(import.meta.url)("${dist}/${bundleOf(path)}.js"));
          ${exports.join("\n")}`;
        return { contents };
      });
    },
  };
}
