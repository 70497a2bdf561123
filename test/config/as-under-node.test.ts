// What Node offers a program, it offers a core too.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "vitest";
import { ROOT } from "../support/project.js";
import { outputOf } from "./core.js";

const withOptions = (NODE_OPTIONS) => ({ env: { NODE_OPTIONS } });
const ESBUILD = join(ROOT, "node_modules/esbuild/lib/main.js");

test.concurrent.for([
  ["--require", JSON.stringify(ESBUILD)],
  ["--import", pathToFileURL(ESBUILD).href],
])(
  "TypeScript compiles where %s preloads another esbuild",
  async ([flag, target], { expect, onTestFinished }) => {
    const files = {
      "src/core.ts": "export const run = (): string => typeof process.env.ESBUILD_WORKER_THREADS;",
    };
    expect(await outputOf(files, onTestFinished, withOptions(`${flag} ${target}`))).toBe(
      "undefined",
    );
  },
);
