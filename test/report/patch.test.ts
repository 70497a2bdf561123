// `git apply` of the patch gives, byte for byte, what --update gives.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { blocksIn, page, shell } from "../support/manual.js";
import { contentsOf, project, transcript } from "../support/project.js";
import { rounds } from "../support/seed.js";

const ENV = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
/** The words between `git` and the patches, in the manual's command. */
const APPLY = /^git (.*apply.*) \S+$/m.exec(page("docs/ci.md"))[1].split(" ");
const git = (cwd, ...args) =>
  execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...ENV },
    stdio: "pipe",
  });

function commitAll(folder) {
  for (const args of [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-qm", "tests"],
  ])
    git(folder, ...args);
}

/** A test of `outputs` is the JSON of what it returns. A list of numbers there stands for bytes. */
const STAGES = {
  outputs: {
    files: "t/*.src",
    golden: { text: "{dir}/{name}.out", bin: "{dir}/{name}.bin", gen: "{dir}/{name}.gen/" },
    run: (source) =>
      JSON.parse(source, (_, each) => (Array.isArray(each) ? Buffer.from(each) : each)),
  },
  inline: { files: "t/*.dd", format: "datadriven", run: (input) => input.toUpperCase() },
  up: { run: (input) => input.toUpperCase() },
};

/**
 * Commits the files, and writes each shard's patch in one clone. Then it applies them all in a
 * second clone, and updates a third. Each of `autocrlf` is git's setting where the patch is made,
 * and where it is applied.
 */
async function compared(files, stages, { shards = 1, folder = ".", autocrlf = [], prepare } = {}) {
  const placed = Object.entries({ "regtest.config.mjs": "", ...files });
  const { path, run, home } = inProcess(
    Object.fromEntries(placed.map(([name, text]) => [`origin/${folder}/${name}`, text])),
    { stages },
  );
  prepare?.(path(`origin/${folder}`));
  commitAll(path("origin"));
  const [there = false, here = false] = autocrlf;
  for (const [name, converts] of Object.entries({ ci: there, patched: here, updated: here }))
    git(path("."), "clone", "-q", "-c", `core.autocrlf=${converts}`, "origin", name);

  const before = contentsOf(path("ci"));
  const patches = Array.from({ length: shards }, (_, n) => `${home}/${n}.patch`);
  for (const [n, patch] of patches.entries()) {
    const args = ["--shard", `${n + 1}/${shards}`, "--reporter", `patch=${patch}`];
    expect((await run(args, { cwd: `ci/${folder}`, env: ENV })).status).toBeLessThan(2);
  }
  expect(contentsOf(path("ci"))).toEqual(before);
  git(path("patched"), ...APPLY, ...patches);
  await run(["-u"], { cwd: `updated/${folder}` });
  // Under `core.autocrlf`, git gives a new file CRLF and an update gives it LF, but both are
  // stored with LF. So there it is what git would commit that must be the same.
  const [patched, updated] = ["patched", "updated"].map((name) => {
    git(path(name), "add", "-A");
    const stored = git(path(name), "-c", "core.quotePath=false", "ls-files", "--stage").toString();
    return { stored, files: here ? undefined : contentsOf(path(name)) };
  });
  expect(patched).toEqual(updated);
  return { before, after: contentsOf(path("patched")) };
}

const NAMES = [
  "a",
  "b c",
  "é",
  'q"uote',
  "back\\slash",
  "tab\there",
  "-dash",
  " lead",
  "日本",
  "a b/c",
];
const LINES = ["one", "two", "", " ", "café", "-- a/x", "++ b/x", "@@ -1 +1 @@", "\\ No newline"];
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(text, "latin1"),
];

const maybe = (value) => fc.option(value, { nil: undefined, freq: 3 });
const text = fc
  .tuple(fc.array(fc.constantFrom(...LINES), { maxLength: 12 }), fc.constantFrom("\n", ""))
  .map(([lines, end]) => lines.join("\n") + end);
const bytes = fc.array(fc.nat(255), { maxLength: 150, size: "max" });
/** The bytes of a text, in any encoding and with any line endings. */
const stored = (texts, endings = ["\n", "\r\n"]) =>
  fc
    .tuple(texts, fc.constantFrom(...ENCODINGS), fc.constantFrom(...endings))
    .map(([text, encode, ending]) => encode(text.replaceAll("\n", ending)));
const folderOf = (file) =>
  fc
    .tuple(maybe(file), maybe(file), fc.constantFrom("x", "x/y", "end "), fc.constantFrom(...NAMES))
    .map(([one, two, first, second]) => ({ [first]: one, [second]: two }));

const outputsTest = fc.record({
  output: fc.record({ text: maybe(text), bin: maybe(bytes), gen: folderOf(fc.oneof(text, bytes)) }),
  out: maybe(stored(text, ["\n", "\r\n", "\r"])),
  bin: maybe(bytes.map(Buffer.from)),
  gen: folderOf(stored(text)),
});
const answers = fc.array(fc.constantFrom("CAFÉ", "old"), { minLength: 1, maxLength: 4 });
const suites = fc
  .record({
    names: fc.uniqueArray(fc.constantFrom(...NAMES.slice(0, -1)), { minLength: 3, maxLength: 3 }),
    tests: fc.array(outputsTest, { minLength: 1, maxLength: 3 }),
    inline: stored(
      answers.map((all) => all.map((each) => `run\ncafé\n----\n${each}\n`).join("\n")),
    ),
    golden: maybe(stored(answers.map((all) => transcript(...all.map((each) => ["café", each]))))),
  })
  .map(({ names, tests, inline, golden }) => {
    const files = tests.flatMap(({ output, out, bin, gen }, n) => [
      [`t/${names[n]}.src`, JSON.stringify(output)],
      [`t/${names[n]}.out`, out],
      [`t/${names[n]}.bin`, bin],
      ...Object.entries(gen).map(([name, file]) => [`t/${names[n]}.gen/${name}`, file]),
    ]);
    const others = Object.entries({ "t/i.dd": inline, "up.dat": "café\nnew\n", "up.txt": golden });
    return Object.fromEntries([...files, ...others].filter(([, file]) => file !== undefined));
  });

test.each([
  ["no clone converts line endings", [false, false]],
  ["the patch is made under core.autocrlf", [true, false]],
  ["it is applied under core.autocrlf", [false, true]],
  ["both clones have core.autocrlf", [true, true]],
])("the shards' patches do what an update does, where %s", { tags: "law" }, async (_, autocrlf) => {
  const settings = fc.record({
    shards: fc.integer({ min: 1, max: 3 }),
    folder: fc.constantFrom(".", "sub/a b"),
  });
  const law = fc.asyncProperty(suites, settings, async (files, settings) => {
    const { before, after } = await compared(files, STAGES, { ...settings, autocrlf });
    expect(after).not.toEqual(before);
  });
  await fc.assert(law, { numRuns: rounds(60) });
});

const echoing = (stage = {}) => ({
  files: "*.in",
  golden: "{name}.out",
  run: (input) => input,
  ...stage,
});
const numbered = (word) => Array.from({ length: 1500 }, (_, n) => `${word} ${n}`).join("\n");

test.each([
  [
    "a golden that is rewritten throughout",
    { "a.in": numbered("new"), "a.out": numbered("old") },
    { s: echoing() },
  ],
  [
    "a golden that two stages share",
    { "a.in": "new", "a.out": "old" },
    { s: echoing(), t: echoing() },
  ],
  ["a golden that is emptied", { "a.in": "", "a.out": "old" }, { s: echoing() }],
  [
    "a golden that an empty output deletes",
    { "a.in": "", "a.out": "old" },
    { s: echoing({ missing: "empty" }) },
  ],
  [
    "a marked text that moves into want lines",
    { "s.dat": "# regtest: todo\na\nb\n", "s.txt": transcript(["a", "right"], ["b", "old"]) },
    { s: { run: (input) => input } },
  ],
  [
    "a case that moves to a file in another shard",
    { "s1.dat": "a\n", "s1.txt": transcript(["a", "a"], ["b", "b"]), "s2.dat": "b\n" },
    { s: { run: (input) => input } },
  ],
])("the patch has %s", async (_, files, stages) => {
  const { before, after } = await compared(files, stages, { shards: 2 });
  expect(after).not.toEqual(before);
});

test("it keeps a golden's mode, and writes once through a link that two shards share", async () => {
  const prepare = (folder) => {
    fs.chmodSync(`${folder}/a.out`, 0o755);
    for (const ending of ["in", "out"]) fs.symlinkSync(`a.${ending}`, `${folder}/b.${ending}`);
  };
  const files = { "a.in": "new", "a.out": "old" };
  const { after } = await compared(files, { s: echoing() }, { shards: 2, prepare });
  expect(after).toMatchObject({ "a.out": "new" });
});

test("it leaves out a crash, a new status, a protected stage, a todo and an orphan", async () => {
  const script = { files: "*.sh", command: "sh {file}" };
  const files = {
    "crash.sh": "kill -SEGV $$",
    "status.sh": "exit 1",
    "status.sh.s.txt": "old",
    "todo.sh": "# regtest: todo",
    "todo.sh.s.txt": "old",
    "gone.sh.s.txt": "old",
    "a.in": "new",
    "a.out": "old",
  };
  const { before, after } = await compared(files, { s: script, p: echoing({ protected: true }) });
  expect(after).toEqual(before);
});

test("a Windows-1252 golden that git stores with CRLF is patched under core.autocrlf", async () => {
  const files = { "a.in": "thé\n", "a.out": Buffer.from("café\r\n", "latin1") };
  const { after } = await compared(files, { s: echoing() }, { autocrlf: [true, true] });
  expect(after).toMatchObject({ "a.out": "thé\r\n" });
});

test.each([["--update"], ["--accept", "kbhdndh"], ["--prune"]])(
  "it cannot be asked for with %s",
  async (...args) => {
    const files = { "a.in": "ld", "a.out": "load" };
    const { run, read } = inProcess(files, { stages: { s: echoing() } });
    const { status } = await run([...args, "--reporter", "patch=a.patch"]);
    expect([status, read("a.out")]).toEqual([2, "load"]);
  },
);

test("the manual's sharded workflow brings the goldens home, and explains them", () => {
  const names = [..."abcde"];
  const folder = project({
    "origin/regtest.config.mjs": `export default { stages: { s: {
      files: "*.in", run: (input) => input.replace("load", "ld"),
    } } };`,
    ...Object.fromEntries(names.map((name) => [`origin/${name}.in`, `load ${name}\n`])),
    ...Object.fromEntries(names.map((name) => [`origin/${name}.in.s.txt`, `load ${name}\n`])),
    "origin/d.in.s.txt": "ld d\n",
  });
  commitAll(folder.path("origin"));
  const [workflow, home] = blocksIn(page("docs/ci.md").split("## A sharded matrix")[1]);
  const [step] = /npx regtest.*/.exec(workflow.code);
  for (const clone of ["ci", "home"]) git(folder.path("."), "clone", "-q", "origin", clone);

  const statuses = [1, 2, 3, 4].map((shard) => {
    const { status } = shell(
      folder,
      `cd ci; ${step.replace(/\$\{\{ matrix.shard \}\}/g, shard)}`,
      ENV,
    );
    // This stands in for uploading the shard's artifact, and downloading it.
    shell(folder, `mkdir -p results; mv ci/results results/results-${shard}`);
    return status;
  });
  expect([statuses, git(folder.path("ci"), "status", "--short").toString()]).toEqual([
    [1, 1, 1, 0],
    "",
  ]);

  expect(shell(folder, `cd home; ${home.code}`, ENV)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/4 cases: load → ld.*4 files differ: 4 modified/s),
  });
  expect(shell(folder, "cd home; npx regtest").status).toBe(0);
});
