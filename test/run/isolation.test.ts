import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { isRunning, linesAndKinds, project, transcript } from "../support/project.js";

const CORE = `
  import { spawn } from "node:child_process";
  import { writeFileSync, writeSync } from "node:fs";
  const acts = {
    throws() { throw new TypeError("no good"); },
    rejects: async () => { throw "plain"; },
    overflows() { const down = () => down() + 1; down(); },
    loops() { for (;;); },
    waits: () => new Promise(() => {}),
    exits() { process.exit(0); },
    dies() { process.kill(process.pid, "SIGKILL"); },
    hoards() { for (const all = []; ; ) all.push(new Array(1e6).fill(0.5)); },
    late() { setTimeout(() => { throw new Error("late"); }, 20); return "x"; },
    forgets() { Promise.reject(new Error("forgotten")); return "x"; },
    returns: () => undefined,
    logs() { console.log("chatter"); writeSync(1, "raw\\n"); return "logs"; },
    naps: () => new Promise((resolve) => setTimeout(resolve, 100, "naps")),
    breeds() {
      const child = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], { stdio: "ignore", detached: process.env.DETACH === "1" });
      writeFileSync("pids", process.pid + " " + child.pid);
      if (process.env.THEN === "die") process.exit(1);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    },
  };
  const run = (input) => (acts[input] ? acts[input]() : input);
  export default { stages: { f: { run }, s: { open: () => ({ run }) } } };`;

const faulty = (files, open = withWorkers) => open({ "regtest.config.mjs": CORE, ...files });
const echoes = (...inputs) => transcript(...inputs.map((input) => [input, input]));

test("each fault is blamed on its own line, the other cases run, and -u refuses the file", async () => {
  const kinds = {
    throws: "threw",
    rejects: "threw",
    overflows: "threw",
    late: "threw",
    forgets: "threw",
    returns: "threw",
    loops: "timeout",
    waits: "timeout",
    exits: "crashed",
    dies: "crashed",
  };
  const inputs = Object.keys(kinds).flatMap((act) => [act, "fine"]);
  const golden = echoes(...inputs);
  const { json, read } = faulty({
    "f1.dat": [...inputs, "new"].join("\n"),
    "f1.txt": golden,
    "f2.dat": "fine",
  });
  const { status, failures, results } = await json(["-u", "--timeout", "1"]);
  expect(linesAndKinds(failures)).toEqual([
    ...Object.values(kinds).map((kind, n) => [2 * n + 1, kind]),
    [21, "added"],
  ]);
  expect(failures[0].message).toBe("TypeError: no good\nin regtest.config.mjs:5");
  expect([status, read("f1.txt"), results[1].status]).toEqual([1, golden, "updated"]);
});

test("the built-in core is guarded too, as it is edited", async () => {
  const { json, copyBuild } = project({ "parser.dat": "loops\nexits\nlogs", "parser.txt": "" });
  const dist = copyBuild();
  const sabotage = `
    const { includes } = String.prototype;
    String.prototype.includes = function (...args) {
      while (this === "loops");
      if (this === "exits") process.exit(3);
      if (this === "logs") console.log("chatter");
      return includes.apply(this, args);
    };`;
  appendFileSync(join(dist, "worker.js"), sabotage);
  const { failures } = await json(["--timeout", "1"], { dist });
  expect(linesAndKinds(failures)).toEqual([
    [1, "timeout"],
    [2, "crashed"],
    [3, "added"],
  ]);
});

test("running out of memory is a crash of that case", async () => {
  const { json } = faulty({ "f.dat": "a\nhoards\nb", "f.txt": echoes("a", "hoards", "b") });
  const { failures } = await json([], { env: { NODE_OPTIONS: "--max-old-space-size=128" } });
  expect(linesAndKinds(failures)).toEqual([[2, "crashed"]]);
});

test("a session that dies keeps what came before, and blames nothing after", async () => {
  const { json } = faulty({
    "s.dat": "new\nthrows\nexits\nb",
    "s.txt": echoes("throws", "exits", "b"),
  });
  expect(linesAndKinds((await json()).failures)).toEqual([
    [1, "added"],
    [2, "threw"],
    [3, "crashed"],
  ]);
});

test("the timeout is for one case, and what a stage logs stays out of the report", async () => {
  const inputs = [...Array(25).fill("naps"), "logs"];
  const { json } = faulty({ "s.dat": inputs.join("\n"), "s.txt": echoes(...inputs) }, project);
  expect(await json(["--timeout", "1.5"])).toMatchObject({
    ok: true,
    stderr: "s.dat:26 (s): chatter\nraw\n",
  });
});

test.each([
  ["a timeout", { DETACH: "1" }],
  ["a crash", { THEN: "die" }],
])("no process outlives %s", async (_, env) => {
  const { run, read } = faulty({ "f.dat": "breeds" }, project);
  expect((await run(["--timeout", "3"], { env })).status).toBe(1);
  await vi.waitFor(() => expect(read("pids").split(" ").filter(isRunning)).toEqual([]));
});

test("no process outlives Ctrl-C", async () => {
  const { start, read } = faulty({ "f.dat": "breeds" }, project);
  const { child, done } = start([]);
  await vi.waitFor(() => expect(read("pids")).toContain(" "), 20_000);
  child.kill("SIGINT");
  expect((await done).status).toBe(130);
  await vi.waitFor(() => expect(read("pids").split(" ").filter(isRunning)).toEqual([]));
});

test("a command that cannot start, dies, hangs or floods is a fault of its case", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs":
      'export default { timeout: 4, stages: { gone: { command: ["./gone"] }, sh: { command: ["sh"] } } };',
    "gone.dat": "a",
    "sh.dat": "kill -9 $$\nsleep 30\nyes\nsleep 30 & echo done",
  });
  expect(
    (await json()).failures.map(({ kind, message, actual }) => [kind, message ?? actual]),
  ).toEqual([
    ["crashed", "cannot start ./gone: no such file or directory"],
    ["crashed", "sh was killed by SIGKILL"],
    ["timeout", "timed out after 4 s"],
    ["threw", "the output is over the limit of 16 MiB"],
    ["added", "done\n"],
  ]);
});

test("--repeat finds what is random or depends on order, and a seed replays it", async () => {
  const { json, has } = withWorkers({
    "regtest.config.mjs": `
      const ids = new Map();
      const run = (input) => {
        if (input.startsWith("id") && !ids.has(input)) ids.set(input, ids.size);
        return String(input === "random" ? Math.random() : ids.get(input));
      };
      export default { stages: { f: { run } } };`,
    "f1.dat": "steady\nrandom",
    "f2.dat": "id1\nid2\nid3\nid4",
    "f3.dat": "steady\nid1",
  });
  const args = ["-u", "--repeat", "3", "--seed", "5"];
  const [first, second] = [await json(args), await json(args)];
  expect(linesAndKinds(first.results[0].failures)).toContainEqual([2, "flaky"]);
  expect(first.results[1].failures.map(({ kind }) => kind)).toContain("flaky");
  expect(second.results[1]).toEqual(first.results[1]);
  expect(["f1.txt", "f2.txt", "f3.txt"].map(has)).toEqual([false, false, true]);
});

test.each([
  ["a timer", "setTimeout(() => { throw new Error('late'); }, 40)"],
  ["a forgotten promise", "readFile('package.json').then(() => readFile('nowhere'))"],
  ["a child's end", "execFile('true', () => { throw new Error('late'); })"],
])("an error from %s fails its case, whatever earlier cases have left running", async (_, late) => {
  const { json } = withWorkers({
    "regtest.config.mjs": `
      import { execFile } from "node:child_process";
      import { readFile } from "node:fs/promises";
      const run = (input) => void (input === "bad" ? ${late} : setTimeout(() => {}, 60_000));
      const stageFor = (name) => [name, { files: name, golden: false, run }];
      export default { stages: Object.fromEntries([..."abcde"].map(stageFor)) };`,
    ...Object.fromEntries([..."abcd"].map((name) => [name, "fine"])),
    e: "bad",
  });
  expect((await json(["-j", "1"])).failures).toMatchObject([{ file: "e", kind: "threw" }]);
});

test("an exit from a timer is blamed on the case that set it", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs": `
      const run = (input) => input === "bad" ? String(!setTimeout(process.exit, 20)) : new Promise((done) => setTimeout(done, 60, "ok"));
      export default { stages: { s: { run } } };`,
    "s.dat": "a\nbad\nb",
    "s.txt": transcript(["a", "ok"], ["bad", "false"], ["b", "ok"]),
  });
  expect(linesAndKinds((await json()).failures)).toEqual([[2, "crashed"]]);
});

test("an error from a timer that an earlier batch has started fails the case that is using it", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs": `
      let queue;
      const run = (input) => new Promise((done) => {
        if (!queue) setInterval(() => queue.shift()?.(), 5);
        queue ??= [];
        queue.push(() => { done(""); if (input === "bad") throw new Error("late"); });
      });
      export default { stages: { s: { files: "*.in", golden: false, run } } };`,
    ...Object.fromEntries([..."abc"].map((name) => [`${name}.in`, "fine"])),
    "d.in": "bad",
  });
  expect((await json(["-j", "1"])).failures).toMatchObject([{ kind: "threw" }]);
});
