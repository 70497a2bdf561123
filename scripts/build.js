// Bundles the entry points into dist/. One file each loads several times sooner than the modules do.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "dist");
const STAMP = join(DIST, "stamp");
const ENTRIES = {
  regtest: "regtest.ts",
  memtest: "memtest.ts",
  index: "src/index.ts",
  worker: "src/worker.ts",
};

/** tinypool finds its own worker by path. The others are rarely needed, and load only then. */
const EXTERNAL = ["tinypool", "jiti", "chokidar", "iconv-lite"];

/** The CommonJS packages in the bundle need a `require` for Node's own modules. */
const BANNER =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';

/**
 * Builds unless dist/ was made from exactly these sources. It goes by content, since an edit does
 * not always move a file's time forward.
 * @returns {Promise<boolean>} Whether dist/ is now current. If not, the errors have been printed.
 */
export async function buildIfStale() {
  const version = describeVersion();
  const stamp = hashOfSources(version);
  const isComplete = Object.keys(ENTRIES).every((name) => existsSync(join(DIST, `${name}.js`)));
  if (isComplete && existsSync(STAMP) && readFileSync(STAMP, "utf8") === stamp) return true;

  rmSync(STAMP, { force: true });
  const { build } = await import("esbuild");
  const result = await build({
    absWorkingDir: ROOT,
    entryPoints: ENTRIES,
    outdir: DIST,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20.19",
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    external: EXTERNAL,
    alias: { "string-width": "./scripts/ascii-width.js" },
    banner: { js: BANNER },
    define: { BUILD_VERSION: JSON.stringify(version) },
    logLevel: "warning",
    write: false,
  }).catch(() => undefined);
  if (!result) {
    // A run that is watching must not go on testing the old core.
    rmSync(join(DIST, "worker.js"), { force: true });
    return false;
  }
  mkdirSync(DIST, { recursive: true });
  for (const { path, contents } of result.outputFiles) {
    const temporary = `${path}.${process.pid}`;
    writeFileSync(temporary, contents, { mode: 0o755 });
    renameSync(temporary, path);
  }
  writeFileSync(STAMP, stamp);
  return true;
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
  const sources = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => /(^|[\\/])\w[^\\/]*\.ts$/.test(name))
    .map((name) => join("src", name));
  const others = [
    ENTRIES.regtest,
    ENTRIES.memtest,
    "scripts/build.js",
    "scripts/ascii-width.js",
    "tsconfig.json",
    "package-lock.json",
  ];
  const hash = createHash("sha1").update(version);
  for (const name of [...sources.sort(), ...others]) {
    const path = join(ROOT, name);
    if (existsSync(path)) hash.update(name).update(readFileSync(path));
  }
  return hash.digest("hex");
}
