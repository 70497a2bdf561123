// One run of a case has several outputs, each with its own golden.

import { expect, test, vi } from "vitest";
import { inProcess, withStage } from "../support/in-process.js";
import { contentsOf, outcomeOf } from "../support/project.js";

const GOLDEN = { asm: "out/{name}.s", bin: "out/{name}.bin", gen: "out/{name}.gen/" };
const OUTPUTS = { asm: "nop\n", bin: Uint8Array.of(0, 13, 10), gen: { "lib/a.js": "a\n" } };
const RECORDED = { "a.s": "nop\n", "a.bin": "\0\r\n", "a.gen/lib/a.js": "a\n" };
const STALE = { "a.s": "old\n", "a.bin": "\0\n", "a.gen/lib/a.js": "old\n" };

/** A project with the test `a.src`, and with these goldens in `out/`. */
function compiling(stage, goldens = {}, files = {}) {
  const stored = Object.entries(goldens).map(([name, text]) => [`out/${name}`, text]);
  const suite = withStage(
    { files: "*.src", golden: GOLDEN, ...stage },
    { "a.src": "a\n", ...Object.fromEntries(stored), ...files },
  );
  return { ...suite, goldens: () => contentsOf(suite.path("out")) };
}
const statusesIn = ({ results }) => results.map(({ golden, status }) => `${status} ${golden}`);

test("a case runs once, and its text, its bytes and its folder each have a golden", async () => {
  const run = vi.fn(() => OUTPUTS);
  const { json, goldens } = compiling({ run });
  expect(statusesIn(await json())).toEqual([
    "missing out/a.s",
    "missing out/a.bin",
    "missing out/a.gen/lib/a.js",
  ]);
  expect([run.mock.calls.length, goldens()]).toEqual([1, {}]);
  expect([(await json(["-u"])).status, goldens()]).toEqual([0, RECORDED]);
  expect(await json()).toMatchObject({ status: 0, summary: { files: 1, goldens: 3, cases: 1 } });
});

test.each(Object.keys(STALE))("a change in %s alone fails that golden", async (name) => {
  const { json } = compiling({ run: () => OUTPUTS }, { ...RECORDED, [name]: STALE[name] });
  const report = await json();
  expect([report.status, statusesIn(report).filter((each) => !each.startsWith("pass"))]).toEqual([
    1,
    [`fail out/${name}`],
  ]);
});

test.each([
  ["a value", { asm: [1n] }, { "a.s": "[\n  1n,\n]\n" }],
  ["an empty text", { asm: "" }, { "a.s": "" }],
  ["no bytes", { bin: new Uint8Array() }, { "a.bin": "" }],
  ["in a Map", new Map([["gen", new Map([["a", "a"]])]]), { "a.gen/a": "a" }],
])("an output may be %s", async (_, outputs, recorded) => {
  const { run, goldens } = compiling({ run: () => outputs });
  expect((await run()).status).toBe(1);
  await run(["-u"]);
  expect([goldens(), (await run()).status]).toEqual([recorded, 0]);
});

test.each([
  [{ ...OUTPUTS, map: "" }, 'the output "map" has no golden, so it would go unchecked'],
  ["nop", "must return an object with the outputs asm, bin, gen"],
  [undefined, "must return an object with the outputs"],
  [["nop"], "must return an object with the outputs"],
  [{ ...OUTPUTS, gen: "text" }, 'must return the folder "gen" as an object'],
  [{ ...OUTPUTS, gen: Promise.resolve({}) }, 'must return the folder "gen" as an object'],
  [{ ...OUTPUTS, asm: Promise.resolve("nop") }, "it holds a Promise"],
])(
  "result %# fails the case, and an update touches none of its goldens",
  async (result, message) => {
    const { json, goldens } = compiling({ run: () => result }, STALE);
    const { status, failures } = await json(["-u"]);
    expect([status, goldens()]).toEqual([1, STALE]);
    expect(failures[0]).toMatchObject({ kind: "threw", message: expect.stringContaining(message) });
  },
);

test.each([
  ["asm", undefined, "a.s", "nop\n"],
  ["asm", null, "a.s", ""],
  ["bin", undefined, "a.bin", "\0"],
  ["gen", undefined, "a.gen/lib/a.js", "a\n"],
])("if %s is %s, %s fails until an update deletes it", async (output, value, name, text) => {
  const stage = { run: () => ({ ...OUTPUTS, [output]: value }) };
  const { json, run, goldens } = compiling(stage, { ...RECORDED, [name]: text });
  expect(statusesIn(await json())).toContain(`fail out/${name}`);
  expect((await run(["-u"])).stdout).toMatch(new RegExp(`^updated +out/${name} .*deleted$`, "m"));
  const { [name]: _, ...others } = RECORDED;
  expect([goldens(), (await run()).status]).toEqual([others, 0]);
});

test("an update writes none of a case's goldens if one of them cannot be written", async () => {
  const stage = { golden: { ...GOLDEN, bin: "blocked/{name}.bin" }, run: () => OUTPUTS };
  const kept = { "a.s": "old\n", "a.gen/spare.js": "old\n" };
  const { run, goldens } = compiling(stage, kept, { blocked: "" });
  expect([(await run(["-u"])).status, goldens()]).toEqual([1, kept]);
});

test("--accept writes a case only if it names the changes of all its outputs", async () => {
  const { json, run, goldens } = compiling({ run: () => OUTPUTS }, STALE);
  const { changes } = await json();
  expect(changes.map(({ title }) => title)).toEqual(["old → nop", "bytes changed", "old → a"]);
  const ids = changes.map(({ id }) => id);
  expect([(await run(["--accept", ids.slice(1).join()])).status, goldens()]).toEqual([1, STALE]);
  expect([(await run(["--accept", ids.join()])).status, goldens()]).toEqual([0, RECORDED]);
});

test.each([
  ["r", STALE],
  ["a", RECORDED],
])("--review asks once about all the outputs, and takes the key %s", async (key, after) => {
  const { run, goldens } = compiling({ run: () => OUTPUTS }, STALE);
  const { stdout } = await run(["--review"], { isTerminal: true, input: `${key}q` });
  expect([stdout.includes("1 of 1"), goldens()]).toEqual([true, after]);
});

test.each([
  ["todo", "differ", OUTPUTS, STALE, [0]],
  ["todo", "are gone", {}, RECORDED, [0]],
  ["todo", "pass but for one", OUTPUTS, { ...RECORDED, "a.bin": "\0" }, [0]],
  ["todo", "pass but for a spare file", OUTPUTS, { ...RECORDED, "a.gen/b.js": "b" }, [0]],
  ["todo", "pass but for a new one", OUTPUTS, { "a.s": "nop\n", "a.bin": "\0\r\n" }, [0]],
  ["todo", "all pass", OUTPUTS, RECORDED, [1, [1, "fixed"]]],
  ["skip", "differ", OUTPUTS, STALE, [0]],
])(
  "an update keeps the goldens of a %s whose outputs %s",
  async (mark, _, outputs, kept, outcome) => {
    const suite = compiling({ run: (text) => (text ? outputs : {}) }, kept, {
      "a.src": `# regtest: ${mark}\n`,
      "b.src": "",
    });
    expect([await outcomeOf(suite, ["-u", "--prune"]), suite.goldens()]).toEqual([outcome, kept]);
  },
);

test("a protected stage's goldens are not deleted by an update that does not name it", async () => {
  const { run, goldens } = compiling({ run: () => ({}), protected: true }, RECORDED);
  expect([(await run(["-u"])).status, goldens()]).toEqual([1, RECORDED]);
  expect([(await run(["-u", "--stage", "s"])).status, goldens()]).toEqual([0, {}]);
});

test("each golden of a test that is gone is an orphan, in the first shard too", async () => {
  const gone = { "b.s": "b", "b.bin": "b", "b.gen/deep/b.js": "b" };
  const { json } = compiling({ run: () => OUTPUTS }, { ...RECORDED, ...gone });
  for (const args of [[], ["--shard", "1/2"]])
    expect(await json(args)).toMatchObject({
      status: 1,
      orphans: ["out/b.bin", "out/b.gen/deep/b.js", "out/b.s"],
    });
});

test("--prune deletes what orphans names, and no golden in a folder that is in use", async () => {
  const stage = { run: () => OUTPUTS, orphans: "out/**" };
  const { run, goldens } = compiling(stage, { ...RECORDED, "b.s": "b", "b.gen/deep/b.js": "b" });
  expect([(await run(["--prune"])).status, goldens()]).toEqual([0, RECORDED]);
});

test("a shard has all the goldens of its tests, and no others", async () => {
  const { run, goldens } = compiling({ run: () => OUTPUTS }, {}, { "b.src": "b" });
  expect([(await run(["-u", "--shard", "1/2"])).status, goldens()]).toEqual([0, RECORDED]);
  expect((await run(["--shard", "1/2"])).status).toBe(0);
  expect((await run(["--shard", "2/2"])).status).toBe(1);
});

test.each(["pretty", "markdown", "junit", "tap", "github", "json", "html"])(
  "%s shows a changed output, a new one and one that is gone",
  async (reporter) => {
    const { run } = compiling(
      { run: () => ({ asm: "altered\n", gen: { "b.js": "appeared\n" } }) },
      { "a.s": "original\n", "a.gen/a.js": "vanished\n" },
    );
    const { status, stdout } = await run(["--reporter", reporter]);
    const words = ["original", "altered", "appeared", "vanished", "a.s", "a.js", "b.js"];
    expect([status, words.filter((word) => !stdout.includes(word))]).toEqual([1, []]);
  },
);

test("-t prints every output under its name", async () => {
  const { run } = compiling({ run: () => OUTPUTS });
  expect((await run(["-t", "a.src"])).stdout).toMatch(
    /^-- asm --\nnop\n-- bin --\n00000000 {2}00 0d 0a +\.{3}\n-- gen\/lib\/a.js --\na\n$/,
  );
});

test.each([
  ["a text's line endings do not count", "nop\n", "nop\r\n", 0],
  ["those of bytes do", Buffer.from("nop\n"), "nop\r\n", 1],
  ["so does their final newline", Buffer.from("nop\n"), "nop", 1],
  ["and a BOM", Buffer.from("nop\n"), "\ufeffnop\n", 1],
  ["and a space, even under -w", Buffer.from("a b"), "a  b", 1],
  ["an ArrayBuffer is bytes", Uint8Array.of(97, 13).buffer, "a\r", 0],
  ["a view has only its own", Buffer.from("abc").subarray(1, 2), "b", 0],
])("alone or named, %s", async (_, output, golden, status) => {
  const alone = compiling({ golden: "out/a.s", run: () => output }, { "a.s": golden });
  const named = compiling({ run: () => ({ asm: output }) }, { "a.s": golden });
  expect([(await alone.run(["-w"])).status, (await named.run(["-w"])).status]).toEqual([
    status,
    status,
  ]);
});

test("every byte is recorded as it is, though the core reuses its buffer", async () => {
  const buffer = Uint8Array.from(Array(257).keys());
  const run = (text) => buffer.fill(text.charCodeAt(0), 256);
  const stage = { golden: "out/{name}.bin", run, replace: [["a", "b"]] };
  const suite = compiling(stage, {}, { "b.src": "b" });
  await suite.run(["-u"]);
  const all = String.fromCharCode(...Array(256).keys());
  expect(suite.goldens()).toEqual({ "a.bin": `${all}a`, "b.bin": `${all}b` });
});

test("a change of bytes is shown in hex", async () => {
  const { json } = compiling({ run: () => OUTPUTS }, { ...RECORDED, "a.bin": "\0\n" });
  expect((await json()).failures).toMatchObject([
    {
      binary: true,
      expected: expect.stringContaining("00 0a"),
      actual: expect.stringContaining("00 0d 0a"),
    },
  ]);
});

const LEFT = { stderr: "out/{name}.err", "a.o": "out/{name}.o", "gen/": "out/{name}.gen/" };
const leaving = (script, goldens, stage = {}) =>
  compiling({ command: ["sh", "-c", script], cwd: "{tmp}", golden: LEFT, ...stage }, goldens, {
    secret: "secret",
  });

test("a command's outputs are its streams, and the files and folders that it leaves", async () => {
  const script = String.raw`echo noise; echo warning >&2; printf '\0\r\n' > a.o
    mkdir -p gen/lib; echo "$PWD" > gen/lib/a.js; echo scratch > other`;
  const { run, goldens } = leaving(script, { "a.gen/old.js": "old" });
  await run(["-u"]);
  expect([goldens(), (await run()).status]).toEqual([
    { "a.err": "warning\n", "a.o": "\0\r\n", "a.gen/lib/a.js": "{tmp}\n" },
    0,
  ]);
});

test("a file that a command no longer leaves fails", async () => {
  const { json } = leaving("echo noise", { "a.err": "", "a.o": "old" });
  expect(statusesIn(await json())).toContain("fail out/a.o");
});

test.each([
  ["exit 1", "exit"],
  ["echo new > a.o; kill -SEGV $$", "crashed"],
  ['ln -s "$ROOT/secret" a.o', "threw"],
  ['ln -s "$ROOT" gen', "threw"],
  ['mkdir gen; ln -s "$ROOT/secret" gen/a', "threw"],
  ["mkdir a.o", "threw"],
  ["echo > gen", "threw"],
])("where no stream has a golden, %j fails, and deletes nothing", async (script, kind) => {
  const kept = { "a.o": "old", "a.gen/a": "old" };
  const stage = { golden: { ...LEFT, stderr: undefined }, env: { ROOT: "{root}" } };
  const { json, goldens } = leaving(script, kept, stage);
  const { status, failures } = await json(["-u"]);
  expect([status, failures[0].kind, goldens()]).toEqual([1, kind, kept]);
});

test("a new exit status keeps an update from deleting the files that were not made", async () => {
  const kept = { "a.err": "", "a.o": "old", "a.gen/a": "old" };
  const { run, goldens } = leaving("exit 1", kept);
  expect([(await run(["-u"])).status, goldens()]).toEqual([1, kept]);
});

test("a golden that another stage still produces is not deleted", async () => {
  const stage = (outputs) => ({ files: "*.src", golden: { asm: "{name}.s" }, run: () => outputs });
  const { run, read } = inProcess(
    { "a.src": "", "a.s": "nop\n" },
    { stages: { o0: stage({ asm: "nop\n" }), o2: stage({}) } },
  );
  expect([(await run(["-u", "--stage", "o2"])).status, read("a.s")]).toEqual([1, "nop\n"]);
});
