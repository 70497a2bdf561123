// A project that has two paths, as any in macOS's temporary folder has.

import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const run = (input) => input.toUpperCase();
const names = ({ results }) => results.map(({ file }) => basename(file)).sort();

function linked(glob = () => "t/*.in") {
  const stages = { up: { run } };
  const files = { "t/a.in": "a", "t/up1.dat": "b", "t/up2.dat": "c" };
  const project = inProcess(files, { stages, exclude: ["t/up2.dat"] });
  const link = join(project.home, "link");
  symlinkSync(project.path("."), link);
  stages.s = { run, files: glob(link) };
  return { ...project, link };
}

test("--config and a path may reach the project by different ways", async () => {
  const { json, link } = linked();
  for (const [config, path] of [
    [join(link, "regtest.config.mjs"), "t"],
    [join(link, "regtest.config.mjs"), "."],
    ["regtest.config.mjs", join(link, "t")],
  ])
    expect(names(await json(["--config", config, path]))).toEqual(["a.in", "up1.dat"]);
});

test("so may an absolute glob and a path", async () => {
  const { json } = linked((link) => `${link}/t/*.in`);
  expect(names(await json(["t"]))).toEqual(["a.in", "up1.dat"]);
});

test("--failed knows of a run that came by the other way", async () => {
  const { json, link, write } = linked();
  await json(["-u"]);
  write("t/a.in", "other");
  await json([link]);
  expect(names(await json(["--failed", "-u"]))).toEqual(["a.in"]);
  write("t/up1.dat", "other");
  await json(["t/up1.dat"]);
  expect(names(await json(["--failed", link]))).toEqual(["up1.dat"]);
});
