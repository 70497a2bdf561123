// Bundles the entry points into dist/. One file each loads several times sooner than the modules do.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { LAZY_ENTRIES, lazyPackages } from "./lazy-packages.js";
import { noticesFor } from "./notices.js";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "dist");
/** Holds the hash of the sources that dist/ was built from. */
const STAMP = join(DIST, "stamp");
const NOTICES = join(DIST, "THIRD-PARTY-NOTICES.txt");
const ENTRIES = {
  regtest: "regtest.ts",
  memtest: "memtest.ts",
  index: "src/index.ts",
  hooks: "src/hooks.ts",
  worker: "src/worker.ts",
};

/** tinypool finds its own worker by path. chokidar is rarely needed, as is all that `require` loads. */
const EXTERNAL = ["tinypool", "chokidar"];

/**
 * The large parts, which the small entry points load only when they need them. They are CommonJS,
 * because an ES module would load all of Node's modules that it imports, even for unused code.
 */
const PARTS = { cli: "src/cli/main.ts", "run-suites": "src/run-suites.ts" };

/** @type {import("esbuild").Plugin} */
const SEPARATE_PARTS = {
  name: "separate-parts",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const [name] = Object.entries(PARTS).find(([, part]) => join(ROOT, part) === path) ?? [];
      const contents = `export const { main, runSuites } = require("./${name}.cjs");`;
      return name ? { contents } : undefined;
    });
  },
};

/** Some of the bundled packages are CommonJS, and `require` Node's own modules. */
const REQUIRE = `import { createRequire as requireFrom } from "node:module";
const require = requireFrom(import.meta.url);`;

/**
 * Builds unless dist/ was made from exactly these sources. It goes by content, since an edit does
 * not always move a file's time forward.
 * @returns {Promise<boolean>} Whether dist/ is now current. If not, the errors have been printed.
 */
export async function buildIfStale() {
  const version = describeVersion();
  const hash = hashOfSources(version);
  const bundles = Object.keys({ ...ENTRIES, ...LAZY_ENTRIES }).map((name) =>
    join(DIST, `${name}.js`),
  );
  const parts = Object.keys(PARTS).map((name) => join(DIST, `${name}.cjs`));
  const isComplete = [...bundles, ...parts, NOTICES].every((path) => existsSync(path));
  if (isComplete && existsSync(STAMP) && readFileSync(STAMP, "utf8") === hash) return true;

  rmSync(STAMP, { force: true });
  mkdirSync(join(DIST, "lib"), { recursive: true });
  const built = await bundle(version, hash).catch((error) => {
    // A run that is watching must show this, and not go on testing the old core.
    writeFileSync(join(DIST, "worker.js"), `throw new Error(${JSON.stringify(error.message)});`);
  });
  if (!built) return false;
  try {
    const outputs = Object.assign({}, ...built.map(({ metafile }) => metafile.outputs));
    writeFileSync(NOTICES, noticesFor(ROOT, { inputs: {}, outputs }));
  } catch (error) {
    console.error(`cannot build: ${error instanceof Error ? error.message : error}`);
    return false;
  }
  for (const { path, contents } of built.flatMap(({ outputFiles }) => outputFiles)) {
    const temporary = `${path}.${process.pid}`;
    writeFileSync(temporary, contents, { mode: 0o755 });
    renameSync(temporary, path);
  }
  copyEsbuild();
  writeFileSync(STAMP, hash);
  return true;
}

/**
 * @param {string} version
 * @param {string} hash
 * @returns {Promise<import("esbuild").BuildResult<{ write: false, metafile: true }>[]>}
 */
async function bundle(version, hash) {
  const { build } = await import("esbuild");
  const common = /** @type {const} */ ({
    absWorkingDir: ROOT,
    outdir: DIST,
    bundle: true,
    platform: "node",
    target: "node20.19",
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    logLevel: "warning",
    metafile: true,
    write: false,
  });
  const define = { BUILD_VERSION: JSON.stringify(version), BUILD_HASH: JSON.stringify(hash) };
  const commonJs = /** @type {const} */ ({
    ...common,
    format: "cjs",
    banner: {
      js: '"use strict"; const ownUrl = require("node:url").pathToFileURL(__filename).href;',
    },
    define: { ...define, "import.meta.url": "ownUrl" },
  });
  return Promise.all([
    build({ ...commonJs, entryPoints: LAZY_ENTRIES, plugins: [lazyPackages("..")] }),
    build({
      ...commonJs,
      entryPoints: PARTS,
      outExtension: { ".js": ".cjs" },
      external: EXTERNAL,
      plugins: [lazyPackages(".")],
    }),
    build({
      ...common,
      entryPoints: ENTRIES,
      format: "esm",
      external: [...EXTERNAL, "*.cjs"],
      plugins: [lazyPackages("."), SEPARATE_PARTS],
      banner: { js: REQUIRE },
      define,
    }),
  ]);
}

/**
 * Users' TypeScript is compiled by esbuild. Its package has an install script, and pnpm fails an
 * install over that. So we depend on its binaries alone, and ship the script that drives them.
 * That insists on being a `lib/main.js`, and on a binary of its own version.
 */
function copyEsbuild() {
  const from = dirname(createRequire(import.meta.url).resolve("esbuild/package.json"));
  const manifestIn = (/** @type {string} */ folder) =>
    JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const { version } = manifestIn(from);
  if (Object.values(manifestIn(ROOT).optionalDependencies).some((pinned) => pinned !== version))
    throw new Error(`package.json must pin each @esbuild binary to ${version}`);
  for (const name of ["lib/main.js", "LICENSE.md"])
    copyFileSync(join(from, name), join(DIST, "lib", basename(name)));
  writeFileSync(join(DIST, "lib/package.json"), JSON.stringify({ type: "commonjs", version }));
}

/** @returns {string} */
function describeVersion() {
  // Without this check, a copy inside another project would take that project's tag.
  const git = existsSync(join(ROOT, ".git"))
    ? spawnSync("git", ["describe", "--tags"], { cwd: ROOT, encoding: "utf8" })
    : undefined;
  return git?.status === 0
    ? git.stdout.trim()
    : JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version;
}

/**
 * @param {string} version
 * @returns {string}
 */
function hashOfSources(version) {
  const sources = ["src", "scripts"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => /^\w.*\.[jt]s$/.test(basename(name)))
      .map((name) => join(folder, name)),
  );
  const hash = createHash("sha1").update(version);
  for (const name of [
    ...sources.sort(),
    ...Object.values(ENTRIES),
    "tsconfig.json",
    "package-lock.json",
  ]) {
    const path = join(ROOT, name);
    if (existsSync(path)) hash.update(name).update(readFileSync(path));
  }
  return hash.digest("hex");
}
