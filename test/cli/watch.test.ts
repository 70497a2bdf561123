import { chmodSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { project, transcript, UP, upProject, upper } from "../support/project.js";

/** Waits for a run that prints this, and forgets what came before. */
const runsOf =
  ({ seen }) =>
  async (text) => {
    await vi.waitFor(
      () => expect(seen.stdout + seen.stderr).toMatch(new RegExp(`${text}[^]*Watching`)),
      30_000,
    );
    Object.assign(seen, { stdout: "", stderr: "" });
  };

test("--watch runs again when a suite, a golden or the core changes, even after an error", async () => {
  const { start, write } = project({
    "t/regtest.config.mjs": 'export { default } from "../core.mjs";',
    "core.mjs": UP,
    "t/up.dat": "a",
    "t/up.txt": upper("a"),
  });
  const expectRun = runsOf(start(["--watch", "t"]));
  await expectRun("1 passed");
  write("t/up.dat", "a\nb");
  await expectRun("1 added");
  write("t/up.txt", upper("a", "b"));
  await expectRun("1 passed");
  write("core.mjs", "export default {");
  await expectRun("cannot load");
  write("core.mjs", UP.replace("Upper", "Lower"));
  await expectRun("2 changed");
});

test("it hears of imported JSON, of a module that is imported late, and of a program that is yet to be built", async () => {
  const { start, write, path } = project({
    "regtest.config.mjs": `
      import data from "./data.json";
      const run = async () => data.word + (await import("./late.mjs")).word;
      export default { stages: { f: { run }, c: { command: ["build/program"] } } };`,
    "data.json": '{ "word": "a" }',
    "late.mjs": 'export const word = "b";',
    "f.dat": "x",
    "f.txt": transcript(["x", "ab"]),
    "c.dat": "x",
    "c.txt": transcript(["x", "built"]),
  });
  const expectRun = runsOf(start(["--watch"]));
  await expectRun("cannot start build/program");
  write("build/program", "#!/bin/sh\necho built");
  chmodSync(path("build/program"), 0o755);
  await expectRun("2 passed");
  write("data.json", '{ "word": "c" }');
  await expectRun("- ab[^]*[+] cb");
  write("late.mjs", 'export const word = "d";');
  await expectRun("- ab[^]*[+] cd");
});

test("it is not set off by its own updates or by its setup, but by a new case and by its watch globs", async () => {
  const { start, write, read } = project({
    "regtest.config.mjs": `export default {
      setup: "sh -c 'cat src/word > built; echo $$ >> built; echo run >> runs'",
      watch: ["src/*"],
      stages: { s: { files: "cases/*.in", command: "cat built {file}" } },
    };`,
    "src/word": "one\n",
    "cases/a.in": "a\n",
  });
  const expectRun = runsOf(start(["--watch", "-u"]));
  await expectRun("1 updated");
  write("cases/b.in", "b\n");
  await expectRun("2 updated");
  write("src/word", "two\n");
  await expectRun("2 updated");
  await setTimeout(1000);
  expect([read("runs"), read("cases/b.in.s.txt")]).toEqual([
    "run\n".repeat(3),
    expect.stringMatching(/^two\n\d+\nb\n$/),
  ]);
});

test("it hears of a tsconfig that another extends", async () => {
  const base = (word) =>
    `{ /* shared */ "compilerOptions": { "paths": { "word": ["../${word}.ts"] } } }`;
  const { start, write } = project({
    "regtest.config.ts":
      'import word from "word"; export default { stages: { s: { run: () => word } } };',
    "tsconfig.json": '{ "extends": ["./configs/middle"] }',
    "configs/middle.json": '{ "extends": "./base.json" }',
    "configs/base.json": base("one"),
    "one.ts": 'export default "one";',
    "two.ts": 'export default "two";',
    "s.dat": "x",
    "s.txt": transcript(["x", "one"]),
  });
  const expectRun = runsOf(start(["--watch"]));
  await expectRun("1 passed");
  write("configs/base.json", base("two"));
  await expectRun("- one[^]*[+] two");
});

test("it hears of any file below a folder of tests, such as a module that a test imports", async () => {
  const { start, write, remove } = project({
    "regtest.config.mjs": `export default { stages: { s: {
      files: "t/*.src", command: ["sh", "-c", "cat t/lib/*"],
    } } };`,
    "t/a.src": "",
    "t/a.src.s.txt": "one\n",
    "t/lib/a": "one\n",
  });
  const expectRun = runsOf(start(["--watch"]));
  await expectRun("1 case passed");
  write("t/lib/a", "two\n");
  await expectRun("[+] two");
  await setTimeout(200);
  write("t/lib/b", "three\n");
  await expectRun("[+] three");
  await setTimeout(200);
  remove("t/lib/a");
  await expectRun("- one.*\\n.*\\n.*[+] three");
});

test("it is not set off by what a run writes among the tests, by an editor's files, or by others", async () => {
  const { start, write, read } = project({
    "regtest.config.mjs": `export default { stages: { s: {
      files: "t/*.src",
      command: ["sh", "-c", "echo run >> runs; echo $$ > t/a.o; touch t/$$.tmp t/gone; rm t/gone"],
      golden: false,
    } } };`,
    "t/a.src": "",
  });
  const expectRun = runsOf(start(["--watch", "--reporter", "junit=t/junit.xml"]));
  await expectRun("1 case passed");
  for (const name of ["t/.a.src.swp", "t/a.src~", "t/#a.src#", "notes.md"]) write(name, "");
  await setTimeout(1000);
  write("t/a.src", "edited");
  await expectRun("1 case passed");
  await setTimeout(1000);
  expect(read("runs")).toBe("run\nrun\n");
});

test("with no terminal, it reads no keys", async () => {
  const { start, write, read } = upProject({ "up.dat": "a", "up.txt": transcript(["a", "old"]) });
  const expectRun = runsOf(start(["--watch"], { input: "uq\n" }));
  await expectRun("1 case failed");
  write("up.dat", "a\nb");
  await expectRun("2 cases failed");
  expect(read("up.txt")).toBe(transcript(["a", "old"]));
});

test("it runs again if a file among the tests is deleted during a run", async () => {
  const { start } = project({
    "regtest.config.mjs": `export default { stages: { s: {
      files: "t/*.src", golden: false, command: "rm t/helper.h",
    } } };`,
    "t/a.src": "",
    "t/helper.h": "",
  });
  const { seen } = start(["--watch"]);
  await vi.waitFor(() => expect(seen.stdout).toMatch(/1 case passed.*1 case failed/s), 30_000);
});

test.each(["t/a.src", "vm.sh"])(
  "it still hears of %s, saved during five runs in a row",
  async (file) => {
    const { start } = project({
      "regtest.config.mjs": `export default { stages: { s: {
      files: "t/*.src", golden: false, command: "sh save.sh vm.sh",
    } } };`,
      // This stands in for a user, who saves during each run. The fifth save breaks the test.
      "save.sh": `test "$(wc -l <${file})" -lt 5 && sleep 0.1 && echo saved >>${file}`,
      "vm.sh": "",
      "t/a.src": "",
    });
    const { seen } = start(["--watch"]);
    await vi.waitFor(() => expect(seen.stdout).toMatch(/1 case failed/), 30_000);
  },
);

test("a file that first appeared during a run counts again, once a run has left it alone", async () => {
  const { start, write } = project({
    "regtest.config.mjs": `export default { stages: { s: {
      files: "t/*.src", golden: false, command: "sh {file}",
    } } };`,
    // The tests stand in for a user, who saves a helper while they run.
    "t/a.src": "echo true >t/helper.sh",
  });
  const { seen } = start(["--watch"]);
  const afterRuns = (count) =>
    vi.waitFor(() => expect(seen.stderr.match(/Watching for/g)).toHaveLength(count), 30_000);
  await afterRuns(1);
  write("t/a.src", "sh t/helper.sh");
  await afterRuns(2);
  write("t/a.src", "sh t/helper.sh && echo false >t/helper.sh");
  await vi.waitFor(() => expect(seen.stdout).toMatch(/1 case failed/), 30_000);
});
