// A change of exit status is recorded only by `--accept`. The program here is `prog`, a script.

import { describe, expect, test } from "vitest";
import { withStage } from "../support/in-process.js";
import { transcript, want } from "../support/project.js";

const exitLine = (status) => (status ? `[exit ${status}]\n` : "");
const prog = (word, status) => `echo ${word}; exit ${status}`;
const COMMAND = "sh prog";

/** Each has a stage, its test files, and the golden that records a word and a status. */
const LAYOUTS = {
  "a .dat": [
    { command: COMMAND },
    { "s.dat": "a\n" },
    (word, status) => ({ "s.txt": transcript(["a", word]) + exitLine(status) }),
  ],
  "a .dat that a command takes whole": [
    { command: ["sh", "-c", "printf '\\nInput: a\\n'; . ./prog", "{file}"] },
    { "s.dat": "a\n" },
    (word, status) => ({ "s.txt": transcript(["a", word]) + exitLine(status) }),
  ],
  "a prompt program": [
    {
      command: ["sh", "-c", "printf '> '; read l; printf 'ok\\n> '; read l; . ./prog"],
      prompt: "> ",
    },
    { "s.dat": "a\n" },
    (word, status) => ({ "s.txt": `${transcript(["a", "ok"])}${word}\n${exitLine(status)}` }),
  ],
  "a file": [
    { files: "*.in", command: COMMAND },
    { "a.in": "a" },
    (word, status) => ({ "a.in.s.txt": `${word}\n${exitLine(status)}` }),
  ],
  "a file with a golden for each stream": [
    {
      files: "*.in",
      command: ["sh", "-c", "sh prog >&2"],
      golden: { stdout: "{name}.out", stderr: "{name}.err" },
    },
    { "a.in": "a" },
    (word, status) => ({ "a.out": exitLine(status), "a.err": `${word}\n` }),
  ],
  "a file with a golden for stderr": [
    { files: "*.in", command: ["sh", "-c", "sh prog >&2"], golden: { stderr: "{name}.err" } },
    { "a.in": "a" },
    (word, status) => ({ "a.err": `${word}\n${exitLine(status)}` }),
  ],
  datadriven: [
    { files: "*.dd", format: "datadriven", command: COMMAND },
    { "a.dd": "say\n----\n" },
    (word, status) => ({ "a.dd": `say\n----\n${word}\n${exitLine(status)}` }),
  ],
  cram: [
    { files: "*.t", format: "cram" },
    { "a.t": '  $ sh "$TESTDIR/prog"\n' },
    (word, status) => ({
      "a.t": `  $ sh "$TESTDIR/prog"\n  ${word}\n${status ? `  [${status}]\n` : ""}`,
    }),
  ],
};

describe.each(Object.keys(LAYOUTS))("in %s", (name) => {
  const [stage, tests, goldens] = LAYOUTS[name];
  const suiteOf = (script, recorded, keys) => {
    const suite = withStage({ ...stage, ...keys }, { ...tests, ...recorded, prog: script });
    const names = Object.keys(goldens("", 0));
    const stored = () =>
      Object.fromEntries(names.filter(suite.has).map((name) => [name, suite.read(name)]));
    return { ...suite, stored };
  };
  const offeredBy = ({ stdout }) => /regtest (--accept \S+)$/m.exec(stdout)[1].split(" ");

  test.each([
    [0, 1, "new"],
    [1, 0, "new"],
    [1, 2, "old"],
  ])(
    "--update leaves %i → %i, and the command that it prints records it",
    async (from, to, word) => {
      const { run, json, stored } = suiteOf(prog(word, to), goldens("old", from));
      const { changes, failures } = await json();
      expect([changes, failures[0].exitStatus]).toMatchObject([
        [{ title: `exit status ${from} → ${to}` }],
        { expected: from, actual: to },
      ]);
      const update = await run(["-u"]);
      expect([update.status, stored()]).toEqual([1, goldens("old", from)]);
      expect([(await run(offeredBy(update))).status, stored()]).toEqual([0, goldens(word, to)]);
    },
  );

  test("--update records a new text with the same status", async () => {
    const { run, stored } = suiteOf(prog("new", 3), goldens("old", 3));
    expect([(await run(["-u"])).status, stored()]).toEqual([0, goldens("new", 3)]);
  });

  test("the first recording takes its status", async () => {
    const { run, stored } = suiteOf(prog("new", 3));
    expect([await run(["-u"]), stored()]).toMatchObject([
      { status: 0, stderr: "" },
      goldens("new", 3),
    ]);
  });

  test.each([127, 139])("the first recording of %i needs --accept", async (status) => {
    const { run, stored } = suiteOf(prog("new", status));
    const update = await run(["-u"]);
    expect([update.status, Object.values(stored()).join("")]).toEqual([
      1,
      expect.not.stringContaining("new"),
    ]);
    expect([(await run(offeredBy(update))).status, stored()]).toEqual([0, goldens("new", status)]);
  });

  test("replace cannot hide the change", async () => {
    const keys = { replace: [[/\[.*\]\n?|\d/g, ""]] };
    const { run, stored } = suiteOf(prog("old", 1), goldens("old", 0), keys);
    expect([(await run(["-u"])).status, stored()]).toEqual([1, goldens("old", 0)]);
  });
});

const shell = (files, keys) => withStage({ command: "sh", ...keys }, files);

test("the other cases of the file are updated, and an id takes only its own change of status", async () => {
  const cases = ["echo new", "echo a; exit 1", "echo a; exit 2"];
  const golden = (...outputs) => transcript(...cases.map((input, at) => [input, outputs[at]]));
  const { json, read } = shell({ "s.dat": cases.join("\n"), "s.txt": golden("old", "a", "a") });
  const { status, changes } = await json(["-u"]);
  expect([status, read("s.txt")]).toEqual([1, golden("new", "a", "a")]);
  await json(["--accept", changes.find(({ title }) => title.endsWith("→ 2")).id]);
  expect(read("s.txt")).toBe(golden("new", "a", "a\n[exit 2]"));
});

test("accepting a change of text does not take a case whose status has changed too", async () => {
  const [plain, failing] = ["echo new", "echo new; exit 1"];
  const { json, read } = shell({
    "s.dat": `${plain}\n${failing}`,
    "s.txt": transcript([plain, "old"], [failing, "old"]),
  });
  const [{ changes }] = (await json()).failures;
  expect([(await json(["--accept", changes.join()])).status, read("s.txt")]).toEqual([
    1,
    transcript([plain, "new"], [failing, "old"]),
  ]);
});

test.each([
  ["of one case", ["s.dat:1"]],
  ["by --grep", ["-g", "a"]],
])(
  "an update %s does not record the text of a program whose status has changed",
  async (_, args) => {
    const command = ["sh", "-c", "printf '\\nInput: %s\\n%s\\n' a new b old; exit 1", "{file}"];
    const golden = transcript(["a", "old"], ["b", "old"]);
    const { run, read } = shell({ "s.dat": "a\nb\n", "s.txt": golden }, { command });
    expect([(await run(["-u", ...args])).status, read("s.txt")]).toEqual([1, golden]);
  },
);

test.each([
  ["", ""],
  [", while a todo's text moves to want lines", "# regtest: todo\necho bug\n"],
])("a reworded case does not get a new status%s", async (_, more) => {
  const entry = transcript(["echo the same words; exit 0", "the same words"]);
  const { run, read } = shell({
    "s.dat": `echo the same words; exit 1\n${more}`,
    "s.txt": entry + (more && transcript(["echo bug", "fixed"])),
  });
  expect([(await run(["-u"])).status, read("s.txt"), (await run()).status]).toEqual([1, entry, 1]);
});

test("a renamed .dat that a command takes whole does not get a new status", async () => {
  const command = ["sh", "-c", "printf '\\nInput: a\\nsame\\n'; exit 1", "{file}"];
  const { run } = shell({ "s2.dat": "a\n", "s1.txt": transcript(["a", "same"]) }, { command });
  await run(["-u", "--prune"]);
  expect((await run()).status).toBe(1);
});

test('under missing: "empty", a case with no golden has had the status 0', async () => {
  const { json, has } = shell({ "a.sh": "exit 1" }, { files: "*.sh", missing: "empty" });
  expect([await json(["-u"]), has("a.sh.s.txt")]).toMatchObject([
    { status: 1, failures: [{ exitStatus: { expected: 0, actual: 1 } }] },
    false,
  ]);
});

test("a program that prints what looks like a status can be updated", async () => {
  const input = "echo '[exit 2]'";
  const { run, read } = shell({ "s.dat": input, "s.txt": transcript([input, "[exit 1]"]) });
  expect([(await run(["-u"])).status, read("s.txt")]).toEqual([0, transcript([input, "[exit 2]"])]);
});

test("a cram command that prints a list of one number can be updated", async () => {
  const { run, read } = withStage(
    { files: "*.t", format: "cram" },
    { "a.t": "  $ echo '[2]'\n  [1]\n" },
  );
  expect([(await run(["-u"])).status, read("a.t")]).toEqual([0, "  $ echo '[2]'\n  [2]\n"]);
});

test("--accept cannot give a case with want lines a new status", async () => {
  const dat = `${want("a")}echo a; exit 1\n`;
  const { json, read } = shell({ "s.dat": dat, "s.txt": "" });
  const { status } = await json(["--accept", (await json()).changes[0].id]);
  expect([status, read("s.dat"), read("s.txt")]).toEqual([1, dat, ""]);
});

test("in a review, accepting all still asks about a status whose diff has not been shown", async () => {
  const { run, read } = withStage(
    { files: "*.sh", command: "sh {file}" },
    {
      "a.sh": "echo new",
      "b.sh": "echo new",
      "c.sh": "echo old; exit 3",
      ...Object.fromEntries(["a", "b", "c"].map((name) => [`${name}.sh.s.txt`, "old\n"])),
    },
  );
  await run(["--review"], { isTerminal: true, input: "Aq" });
  expect(["a", "b", "c"].map((name) => read(`${name}.sh.s.txt`))).toEqual([
    "new\n",
    "new\n",
    "old\n",
  ]);
});
