import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { noticesFor } from "../../scripts/notices.js";
import { project, ROOT } from "../support/project.js";

const headings = (notices) => notices.match(/(?<=^-{80}\n).*/gm);

function packageOf(folder, name, code, others = {}) {
  const manifest = JSON.stringify({ name, version: "1.0.0", sideEffects: false });
  const files = { "package.json": manifest, "index.js": code, ...others };
  return Object.fromEntries(
    Object.entries(files).map(([file, text]) => [`${folder}node_modules/${name}/${file}`, text]),
  );
}

async function noticesOf(main, packages) {
  const root = project({ "main.js": main, ...packages }).path(".");
  const options = { entryPoints: ["main.js"], bundle: true, metafile: true, write: false };
  return noticesFor(root, (await build({ absWorkingDir: root, ...options })).metafile);
}

test("the notices are those of the packages that have code in the bundle", async () => {
  const notices = await noticesOf(
    'import { a } from "@x/outer"; import { c } from "unused"; a();',
    {
      ...packageOf("", "@x/outer", 'import { b } from "inner"; export const a = () => b();', {
        "LICENSE.md": "Outer terms\r\n",
        NOTICE: "Outer credit",
      }),
      ...packageOf("node_modules/@x/outer/", "inner", "export const b = () => 1;", {
        licence: "Inner terms",
      }),
      ...packageOf("", "unused", "export const c = 1;"),
    },
  );
  expect(headings(notices)).toEqual(["@x/outer 1.0.0", "inner 1.0.0"]);
  expect(notices).toContain("@x/outer 1.0.0\n\nOuter terms\n\nOuter credit\n");
  expect(notices).toContain("inner 1.0.0\n\nInner terms\n");
});

test.each([{}, { LICENSE: "\n" }])("a bundled package with %j is refused", async (files) => {
  const bare = packageOf("", "bare", "export const a = () => 1;", files);
  await expect(noticesOf('import { a } from "bare"; a();', bare)).rejects.toThrow(
    /^bare 1\.0\.0 is bundled, but .* has no licence text/,
  );
});

test("the build writes them beside the bundles", () => {
  const notices = readFileSync(join(ROOT, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  const names = headings(notices).map((heading) => heading.split(" ")[0]);
  expect(names).toEqual(expect.arrayContaining(["yargs", "yargs-parser", "diff", "picocolors"]));
  expect(names).not.toContain("tinypool");
});
