import { describe, expect, test } from "vitest";
import { inProcess, upInProcess, withWorkers } from "../support/in-process.js";
import { linesAndKinds, transcript, upper, want } from "../support/project.js";

const run = (input) => (input.includes("throw") ? input.no.such : input.toUpperCase());

test("an update goes ahead around marked cases, and moves the text that they have to want lines", async () => {
  const dat =
    "a\n# regtest: todo why\nb\n# regtest: todo\nthrow\n# regtest: skip\nc\n# regtest: todo\nnew\nd";
  const marked = transcript(["b", "right"], ["throw", "right"], ["c", "right"]);
  const { json, read } = inProcess(
    { "s.dat": dat, "s.txt": transcript(["a", "old"]) + marked },
    { stages: { s: { run } } },
  );
  const { status, summary, results } = await json(["-u"]);
  expect([status, read("s.txt")]).toEqual([0, upper("a", "d")]);
  expect(read("s.dat")).toBe(dat.replace(/^(b|throw|c)$/gm, `${want("right")}$1`));
  expect(summary).toMatchObject({ cases: 6, todo: 3, skipped: 1, failed: 0 });
  expect(results[0].marked[0]).toEqual({ mark: "todo", file: "s.dat", line: 3, reason: "why" });
});

test("a todo that passes fails the run, and an update does not hide that", async () => {
  const { json, read } = upInProcess({ "up.dat": "# regtest: todo\na\nb", "up.txt": upper("a") });
  const { status, failures } = await json(["-u"]);
  expect([status, linesAndKinds(failures), read("up.txt")]).toEqual([
    1,
    [[2, "fixed"]],
    upper("b"),
  ]);
  expect(read("up.dat")).toBe(`# regtest: todo\n${want("A")}a\nb`);
  expect(await json()).toMatchObject({ status: 1, failures: [{ line: 3, kind: "fixed" }] });
});

test("a file that is one case has its mark in its first or last five lines", async () => {
  const files = {
    "a.c": "\n\n\n\n/* regtest: todo soon */\n1\n2\n3\n4\n5",
    "b.c": "\n\n\n\n\n// regtest: todo\n1\n2\n3\n4\n5\n",
    "c.c": "// regtest: skip\nthrow",
    "d.c": "\n\n\n\n\n// regtest: todo last\r\n1\r\n2\r\n3\r\n4\r\n",
  };
  const { json, has } = inProcess(files, { stages: { s: { files: "*.c", run } } });
  const { results } = await json(["-u"]);
  expect(results.map(({ marked }) => marked?.[0])).toMatchObject([
    { mark: "todo", reason: "soon" },
    undefined,
    { mark: "skip" },
    { mark: "todo", reason: "last" },
  ]);
  expect(Object.keys(files).map((name) => has(`${name}.s.txt`))).toEqual([
    false,
    true,
    false,
    false,
  ]);
});

test("a stage marks cases by globs or by a function", async () => {
  const stage = {
    files: "**/*.txt",
    format: "datadriven",
    run,
    todo: ["broken"],
    skip: (_, { name, line }) => name === "slow" && line === 5,
  };
  const { json } = inProcess(
    { "a.txt": "x\na\n----\n\nslow\nthrow\n----\n", "broken/b.txt": "x\nthrow\n----\n" },
    { stages: { s: stage } },
  );
  expect(await json(["-u"])).toMatchObject({ status: 0, summary: { todo: 1, skipped: 1 } });
});

test("a run in which every case is skipped cannot pass, and a mark that is on no case gets a note", async () => {
  const { run } = upInProcess({ "up.dat": "# regtest: skip\na\n# regtest: todo\n\n" });
  expect(await run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      /up.dat:3: no case follows this "regtest: todo".*every case is marked to be skipped/s,
    ),
  });
});

test("a skipped case takes the text of an entry that it echoes in its own way", async () => {
  const golden = transcript(["a", "x"], ["b", "x"]);
  const { run, read } = inProcess(
    { "s.dat": "# regtest: skip\nA\nb", "s.txt": golden },
    { stages: { s: { run: (input) => ({ text: "x", echo: input.toLowerCase() }) } } },
  );
  expect([(await run(["-u"])).status, read("s.dat"), read("s.txt")]).toEqual([
    0,
    `# regtest: skip\n${want("x")}A\nb`,
    transcript(["b", "x"]),
  ]);
});

test.each([
  ["x\ty", "x<TAB>y", 0],
  ["+f=2", "f=2", 0],
  ["print 9", "print 2", 1],
])(
  "the only skipped case, %j, with the entry %j in its place, gives %i",
  async (input, shown, status) => {
    const { run } = upInProcess({
      "up.dat": `a\n# regtest: skip\n${input}\nc`,
      "up.txt": upper("a", shown, "c"),
    });
    expect((await run()).status).toBe(status);
  },
);

test("a skipped case with no text does not hide a case that is gone", async () => {
  const { json, read } = upInProcess({
    "up.dat": "a\n# regtest: skip\nnew\nc",
    "up.txt": upper("a", "b", "c"),
  });
  expect((await json()).failures).toMatchObject([{ kind: "removed", input: "b" }]);
  expect([(await json(["-u"])).status, read("up.txt")]).toEqual([0, upper("a", "c")]);
});

test("the cases after a todo that kills its session are still checked", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs":
      'export default { stages: { s: { open: () => ({ run: (input) => (input === "die" ? process.exit(1) : input) }) } } };',
    "s.dat": "a\n# regtest: todo\ndie\nb",
    "s.txt": transcript(["a", "a"], ["b", "wrong"]),
  });
  const { failures, summary } = await json();
  expect([linesAndKinds(failures), summary.todo]).toEqual([[[4, "changed"]], 1]);
});

const TODO = "# regtest: todo\n";
const WANTED = transcript(["t", "wanted"]);
const counting = (close) => () => {
  let n = 0;
  return {
    run: (input) => (input === "t" ? `${++n}` : input.toUpperCase()),
    close: () => close?.(n),
  };
};
const counted = (dat, golden, close) =>
  inProcess({ "s.dat": dat, "s.txt": golden }, { stages: { s: { open: counting(close) } } });

test.each([
  ["moves up", `${TODO}t\na\nb`, upper("a", "b") + WANTED, upper("a", "b")],
  ["moves down", `a\nb\n${TODO}t\nc`, WANTED + upper("a", "b"), upper("a", "b", "c")],
  ["gains a like below", `${TODO}t\na\nt`, WANTED + upper("a"), upper("a") + transcript(["t", 2])],
  ["gains a like above", `t\na\n${TODO}t`, upper("a") + WANTED, transcript(["t", 1]) + upper("a")],
  ["loses a like", `${TODO}t\na`, WANTED + upper("a") + transcript(["t", 2]), upper("a")],
  ["has a like that changes", `${TODO}t\nt`, WANTED + transcript(["t", 9]), transcript(["t", 2])],
])("a todo that %s takes its text out of the golden", async (_, dat, before, after) => {
  const { run, read } = counted(dat, before);
  expect([(await run()).status, (await run(["-u"])).status, (await run()).status]).toEqual([
    1, 0, 0,
  ]);
  expect([read("s.dat"), read("s.txt")]).toEqual([dat.replace(TODO, TODO + want("wanted")), after]);
});

test.each([
  ["a like is added above it", `t\n${TODO}${want("wanted")}t`, "", transcript(["t", 1])],
  [
    "it has changed places with a like",
    `t\n${TODO}${want("wanted")}t`,
    transcript(["t", 2]),
    transcript(["t", 1]),
  ],
  [
    "its likes are gone",
    `${TODO}${want("wanted")}t\na`,
    transcript(["t", 2], ["t", 3]),
    upper("a"),
  ],
])("where %s, a todo with want lines does not stop an update", async (_, dat, before, after) => {
  const { run, read } = counted(dat, before);
  expect([(await run(["-u"])).status, read("s.dat"), read("s.txt")]).toEqual([0, dat, after]);
});

test("a todo at the end of a session does not block its closing text, nor #save", async () => {
  const { run, read } = counted(
    `t\na\n${TODO}t\n`,
    `${upper("a") + WANTED}total 1\n`,
    (n) => `total ${n}`,
  );
  const [dat, entries] = [`t\na\n${TODO}${want("wanted")}t\n`, transcript(["t", 1]) + upper("a")];
  expect([(await run(["-u"])).status, read("s.dat"), read("s.txt")]).toEqual([
    0,
    dat,
    `${entries}total 2\n`,
  ]);
  await run(["--console", "s"], { input: "t\n#save s.dat\n" });
  expect([read("s.dat"), read("s.txt")]).toEqual([
    `${dat}t\n`,
    `${entries + transcript(["t", 3])}total 3\n`,
  ]);
});

test("a skipped case that has moved takes the text of the entry that it has echoed", async () => {
  const golden = transcript(["a", "x"], ["b", "x"], ["c", "x"]);
  const { json, read } = inProcess(
    { "s.dat": "b\nc\n# regtest: skip\nA", "s.txt": golden },
    { stages: { s: { run: (input) => ({ text: "x", echo: input.toLowerCase() }) } } },
  );
  expect([(await json(["-u"])).status, read("s.dat"), read("s.txt")]).toEqual([
    0,
    `b\nc\n# regtest: skip\n${want("x")}A`,
    transcript(["b", "x"], ["c", "x"]),
  ]);
});

test("a mark belongs to the next case, across comments and blank lines", async () => {
  const { run, read } = upInProcess({ "up.dat": `${TODO}# why\n\nt`, "up.txt": WANTED });
  expect([(await run(["-u"])).status, read("up.dat"), read("up.txt")]).toEqual([
    0,
    `${TODO}# why\n\n${want("wanted")}t`,
    "",
  ]);
});

test("the text of a last todo that throws is not shown as a part of the closing", async () => {
  const open = () => ({ run, close: () => "total 2" });
  const { json } = inProcess(
    { "s.dat": `${TODO}throw`, "s.txt": `${transcript(["throw", "wanted"])}total 1\n` },
    { stages: { s: { open } } },
  );
  expect((await json()).failures).toMatchObject([{ closing: true, expected: "total 1\n" }]);
});

test("--full, or a run of that case alone, shows how a todo's output differs", async () => {
  const { run } = upInProcess({
    "up.dat": "a\n# regtest: todo not yet\nt\n",
    "up.txt": upper("a") + WANTED,
  });
  const diff = /todo: not yet\n *up.dat:3.*- wanted\n.*\+ T\n/s;
  expect((await run()).stdout).not.toMatch(diff);
  for (const args of [["--full"], ["up.dat:3"]])
    expect(await run(args)).toMatchObject({ status: 0, stdout: expect.stringMatching(diff) });
});

test("a todo with no expected text is listed as such, until an update brings it its text", async () => {
  const { run, json, write } = upInProcess({ "up.dat": `a\n${TODO}t\n`, "up.txt": upper("a") });
  expect((await run()).stdout).toContain("the todo at up.dat:3 has no expected text");
  expect((await json()).results[0].marked).toMatchObject([{ noExpectedText: true }]);
  write("expected/up2.txt", WANTED);
  expect((await run(["-u"])).stdout).not.toContain("no expected text");
});

const LAYOUTS = [
  ["a .dat", {}, (mark) => ({ "s.dat": `# ${mark}\na\n`, "s.txt": transcript(["a", "right"]) })],
  ["a file", { files: "*.c" }, (mark) => ({ "s.c": `// ${mark}\n`, "s.c.s.txt": "right\n" })],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    (mark) => ({ "s.dd": `# ${mark}\nsay\n----\nright\n` }),
  ],
];

describe.each(LAYOUTS)("in %s", (_, keys, filesWith) => {
  async function updated(mark) {
    const files = filesWith(mark);
    const { json, read } = inProcess(files, { stages: { s: { ...keys, run: () => "wrong" } } });
    const report = await json(["-u"]);
    return { ...report, texts: Object.keys(files).map(read).join("") };
  }

  test.each(["regtest: TODO", "RegTest: Todo soon", "REGTEST:todo", "regtest: todo(S) soon"])(
    "%j is a mark",
    async (mark) => {
      const { status, summary, texts } = await updated(mark);
      expect([status, summary.todo, texts.match(/right|wrong/g)]).toEqual([0, 1, ["right"]]);
    },
  );

  test.each([
    ["regtest: xfail", /:1: "regtest: xfail" is not known.* todo, skip/],
    ["regtest: todos", /:1: "regtest: todos" is not known/],
    ["regtest: todo(wasm)", /:1: .*"wasm", which is not a stage; the stages are s$/],
    ["regtest: skip(s, wasm) slow", /"wasm", which is not a stage/],
  ])("%j is an error, and nothing is written", async (mark, error) => {
    const { status, results, texts } = await updated(mark);
    expect([status, results[0].error, texts]).toEqual([
      1,
      expect.stringMatching(error),
      Object.values(filesWith(mark)).join(""),
    ]);
  });
});

describe.each([
  ["a file", { files: "*.c", golden: "{name}.out" }, (mark) => ({ "a.c": mark, "a.out": "right" })],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    (mark) => ({ "a.dd": `${mark}\nsay\n----\nright\n` }),
  ],
])("in %s that three stages run", (_, keys, filesWith) => {
  test.each([
    ["# regtest: todo(jit) not yet", { aot: "fail", jit: "todo: not yet", vm: "pass" }],
    ["# regtest: todo(jit, aot)", { aot: "todo", jit: "todo", vm: "pass" }],
    ["# regtest: skip(aot)\n# regtest: todo(jit)", { aot: "skip", jit: "todo", vm: "pass" }],
    [
      "# regtest: todo (jit) in brackets",
      { aot: "todo: (jit) in brackets", jit: "todo: (jit) in brackets", vm: "fail" },
    ],
  ])("%j applies to the stages that it names", async (mark, verdicts) => {
    const printing = (text) => ({ ...keys, run: () => text });
    const stages = { aot: printing("wrong"), jit: printing("wrong"), vm: printing("right") };
    const { results } = await inProcess(filesWith(mark), { stages }).json();
    const verdictOf = ({ marked: [own] = [], status }) =>
      own ? [own.mark, own.reason ?? []].flat().join(": ") : status;
    expect(Object.fromEntries(results.map((each) => [each.stage, verdictOf(each)]))).toEqual(
      verdicts,
    );
  });
});

test("in a .dat that two stages include, a mark applies to the stage that it names", async () => {
  const { json } = inProcess(
    {
      "common.inc": `# regtest: todo(jit)\n${want("right")}a\n`,
      "aot.dat": "%include common.inc\n",
      "jit.dat": "%include common.inc\n",
    },
    { stages: { aot: { run: () => "wrong" }, jit: { run: () => "wrong" } } },
  );
  expect((await json()).results).toMatchObject([
    { stage: "aot", status: "fail" },
    { stage: "jit", status: "pass", marked: [{ mark: "todo" }] },
  ]);
});

test("a mistyped mark at the top of an inline file with several cases stops its update", async () => {
  const text = "# regtest: tood\nsay\n----\nright\n\nsay\n----\nwrong\n";
  const stage = { files: "*.dd", format: "datadriven", run: () => "wrong" };
  const { run, read } = inProcess({ "s.dd": text }, { stages: { s: stage } });
  expect([(await run(["-u"])).status, read("s.dd")]).toEqual([1, text]);
});

test("an inline file with one case may have its mark at its end", async () => {
  const text = `say\n${"line\n".repeat(6)}----\nright\n\n# regtest: todo\n`;
  const stage = { files: "*.dd", format: "datadriven", run: () => "wrong" };
  const { json, read } = inProcess({ "s.dd": text }, { stages: { s: stage } });
  expect([await json(["-u"]), read("s.dd")]).toMatchObject([
    { status: 0, summary: { todo: 1 } },
    text,
  ]);
});

test.each([
  [
    "a .dat",
    {},
    { "t/s1.dat": "\na\n" },
    { file: "t/s1.dat", line: 2, name: "s1", golden: "t/s1.txt" },
  ],
  [
    "a file",
    { files: "t/*.c" },
    { "t/a.c": "a" },
    { file: "t/a.c", line: 1, name: "a", golden: "t/a.c.s.txt" },
  ],
  [
    "an inline file",
    { files: "t/*.dd", format: "datadriven" },
    { "t/a.dd": "\nsay x=1\na\n----\n" },
    { file: "t/a.dd", line: 2, name: "say x=1", golden: "t/a.dd" },
  ],
])(
  "in %s, todo and skip functions get the context that run gets",
  async (_, keys, files, context) => {
    const seen = {};
    const noting = (key, result) => (_input, given) => {
      seen[key] = given;
      return result;
    };
    const stage = {
      ...keys,
      run: noting("run", ""),
      todo: noting("todo", false),
      skip: noting("skip", false),
    };
    const { run, path } = inProcess(files, { stages: { s: stage } });
    await run();
    expect(seen.run).toMatchObject({
      ...context,
      file: path(context.file),
      golden: path(context.golden),
    });
    expect([seen.todo, seen.skip]).toEqual([seen.run, seen.run]);
  },
);
