// The licences of the packages whose code is in dist/. Each asks that its text go with every copy.

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The innermost package that a path is in. A metafile has `/` on every system. */
const PACKAGE = /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/;
const LICENCE = /^((un)?licen[cs]e|copying)([-._]|$)/i;
const NOTICE = /^notice([-._]|$)/i;
const RULE = "-".repeat(80);

/**
 * Throws if a package has no licence text.
 * @param {string} root The folder that the metafile's paths start from.
 * @param {import("esbuild").Metafile} metafile
 * @returns {string}
 */
export function noticesFor(root, { outputs }) {
  const folders = Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => PACKAGE.exec(path)?.[0] ?? []);
  const notices = new Set(
    Array.from(new Set(folders), (folder) => noticeOf(resolve(root, folder))),
  );
  const opening =
    "The scripts in this folder include code from the packages below. lib/main.js is esbuild's, and has its licence beside it.";
  return `${[opening, ...[...notices].sort()].join(`\n\n${RULE}\n`)}\n`;
}

/**
 * @param {string} folder
 * @returns {string}
 */
function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const licences = textsIn(folder, LICENCE);
  if (licences.length === 0)
    throw new Error(
      `${name} ${version} is bundled, but ${folder} has no licence text to go with it`,
    );
  return [`${name} ${version}`, ...licences, ...textsIn(folder, NOTICE)].join("\n\n");
}

/**
 * @param {string} folder
 * @param {RegExp} pattern
 * @returns {string[]}
 */
function textsIn(folder, pattern) {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && pattern.test(entry.name))
    .map(({ name }) => name)
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n").trim())
    .filter((text) => text !== "");
}
