// What a run says before it has ended, and when it is interrupted.

import { expect, onTestFinished, test, vi } from "vitest";
import { upInProcess } from "../support/in-process.js";
import { contentsOf, project } from "../support/project.js";

/** Starts a run of shell scripts. Its first test, `0`, goes on until there is a file named `go`. */
function longRun(files, args = []) {
  const folder = project({
    "regtest.config.mjs": `export default {
      timeout: 100,
      stages: { s: { files: "t/*.sh", golden: "{dir}/{name}.out", command: "sh {file}" } },
    };`,
    "t/0.sh": "until [ -f go ]; do sleep 0.05; done",
    "t/0.out": "",
    ...files,
  });
  const before = contentsOf(folder.path("t"));
  const running = folder.start(["-j", "2", ...args]);
  const hears = (text) => vi.waitFor(() => expect(running.seen.stderr).toContain(text), 30_000);
  return { ...folder, ...running, before, hears };
}

const FILES = {
  "t/a.sh": "echo new",
  "t/a.out": "old\n",
  "t/b.sh": "echo same",
  "t/b.out": "same\n",
  "t/c.sh": "kill -SEGV $$",
};
const CHANGED = "FAIL  t/a.sh:1 (s): changed\n";
const CRASHED = "FAIL  t/c.sh:1 (s): crashed: sh was killed by SIGSEGV\n";

test("a long run names each failure on stderr before it ends, and keeps stdout for the report", async () => {
  const todo = { "t/d.sh": "# regtest: todo\necho new", "t/d.out": "old\n" };
  const { hears, write, done } = longRun({ ...FILES, ...todo }, ["--reporter", "json"]);
  await hears(CHANGED);
  await hears(CRASHED);
  write("go", "");
  const { status, stdout, stderr } = await done;
  expect([status, stderr.length]).toEqual([1, (CHANGED + CRASHED).length]);
  expect(JSON.parse(stdout).summary).toMatchObject({ files: 5, failed: 2 });
});

test("under --update, it names only what the update cannot mend", async () => {
  const { hears, write, done, read } = longRun(FILES, ["-u"]);
  await hears(CRASHED);
  write("go", "");
  expect([(await done).stderr, read("t/a.out")]).toEqual([CRASHED, "new\n"]);
});

test("it names no more than 100 files", async () => {
  const files = Array.from({ length: 110 }, (_, n) => [`t/a${n}.sh`, "echo new"]);
  const { hears, write, done } = longRun(Object.fromEntries(files));
  await hears("FAIL  more files\n");
  write("go", "");
  expect((await done).stderr).toMatch(/^(FAIL {2}t\/a\d+\.sh.*\n){100}FAIL {2}more files\n$/);
});

test("a short run names none", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  expect(await upInProcess({ "up.dat": "a" }).run()).toMatchObject({ status: 1, stderr: "" });
});

test.each([[[]], [["-u", "--prune"]]])(
  "with %j, Ctrl-C reports what has finished, and writes no golden and no other report",
  async (args) => {
    const files = { ...FILES, "t/gone.sh.s.txt": "an orphan" };
    const reporters = ["--reporter", "pretty", "--reporter", "junit=junit.xml"];
    const { hears, child, done, path, before, has } = longRun(files, [...args, ...reporters]);
    await hears(CRASHED);
    child.kill("SIGINT");
    const { status, stdout } = await done;
    expect([status, contentsOf(path("t")), has("junit.xml")]).toEqual([130, before, false]);
    expect(stdout).toMatch(/- old\n.*\+ new\n.*^s {2}2 cases failed, 1 passed$/ms);
    expect(stdout).toMatch(/^Interrupted.* 1 file/m);
  },
);

test("after Ctrl-C, a report for a program is not printed in part", async () => {
  const { hears, child, done } = longRun(FILES, ["--reporter", "json"]);
  await hears(CRASHED);
  child.kill("SIGINT");
  expect(await done).toMatchObject({ status: 130, stdout: "" });
});
