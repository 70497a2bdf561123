import { expect, test } from "vitest";
import { inProcess, upInProcess, withWorkers } from "../support/in-process.js";
import { project, transcript, upper } from "../support/project.js";

const afterBanner = ({ stdout }) => stdout.slice(stdout.indexOf("\n") + 1);

test.each([
  ["-tp", "a", "\t 0: NoParen      None    |a|\n\t 1: Operator  Op None    EOL"],
  ["-te", "a+", "         ^-- expected numeric expression"],
  ["-tt", "a=1", "Output: a<ref> 1 Assign "],
  ["-tr", "a=1", "Tokens: a<ref> 1 Assign \nOutput: a = 1 "],
])("%s prints what a batch run prints, up to an empty line", async (flag, input, output) => {
  expect(afterBanner(await project().run([flag], { input: `${input}\r\n\nignored\n` }))).toBe(
    `${transcript([input, output])}\nInput: \n`,
  );
});

test("#list, #new, #load, #help and #quit", async () => {
  const { run } = inProcess({ "lines.dat": "# note\n+b=2" });
  const { stdout } = await run(["-tc"], {
    input: "+a=1\n#list\n#new\n#load lines.dat\n#help\n#quit\nc=3\n",
  });
  const [first, second] = stdout.split("Starting afresh.");
  expect(first).toContain("0: a = 1");
  expect(second).toMatch(/#save FILE.*Program:\n0: \[0-4\] 0:VarRef 1:\|0:b\|[^\n]*\n\nRemarks/s);
});

test("#save adds just that case, in the files' own line endings", async () => {
  const stale = transcript(["a", "stale"]);
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const { run, read } = upInProcess({ "up.dat": "a\r\npending", "up.txt": crlf(stale) });
  expect(
    (await run(["--console", "up"], { input: "x\nb\n#save up.dat\n%%%\n#c\n%%%\n#save up.dat\n" }))
      .status,
  ).toBe(0);
  expect([read("up.dat"), read("up.txt")]).toEqual([
    crlf("a\npending\nb\n%%%\n#c\n%%%\n"),
    crlf(stale + upper("b", "#c")),
  ]);
});

test.each([
  ["-tr", "translator1.dat"],
  ["-tc", "new/encoder1.dat"],
])("what %s saves to a new file passes", async (flag, file) => {
  const { run, json } = inProcess({ "expected/": "" });
  await run([flag], { input: `a=1\n#save ${file}\na=1\n#save ${file}\n` });
  expect(await json()).toMatchObject({ ok: true, summary: { goldens: 2, cases: 2 } });
});

test("a console outlives a fault, and saves neither that nor to another stage's file", async () => {
  const { run, has } = withWorkers({
    "regtest.config.mjs":
      'const run = (input) => { while (input === "loop"); return input; }; export default { timeout: 0.5, stages: { f: { run }, g: { run } } };',
  });
  const { status, stdout, stderr } = await run(["--console", "f"], {
    input: "loop\n#save f.dat\nfine\n#save g.dat\n",
  });
  expect([status, has("f.dat"), has("g.dat")]).toEqual([1, false, false]);
  expect(stdout).toContain("Input: fine\nfine\n");
  expect(stderr).toMatch(/timed out.*timed out.*a suite of the stage g/s);
});

test("#load does not run a skipped case", async () => {
  const { run } = upInProcess({ "up.dat": "a\n# regtest: skip\nb\n# regtest: todo\nc\n" });
  const { stdout } = await run(["--console", "up"], { input: "#load up.dat\n" });
  expect(stdout.match(/^[A-Z]$/gm)).toEqual(["A", "C"]);
});

/** A console in a process of its own. `type` sends a line, and waits until the console has printed `awaited`. */
function consoleOn(stage) {
  const { start, write } = project({
    "core.ts": 'export const word: string = "before";',
    "regtest.config.ts": `import { word } from "./core"; export default { stages: { s: ${stage} } };`,
  });
  const { child, seen, done } = start(["--console", "s"], { input: null });
  const type = (line, awaited) => {
    child.stdin.write(`${line}\n`);
    return expect.poll(() => seen.stdout + seen.stderr, { timeout: 20_000 }).toContain(awaited);
  };
  return { type, edit: (text) => write("core.ts", text), end: () => child.stdin.end() && done };
}

test("a run stage answers with the edited code, and outlives a core that does not load", async () => {
  const { type, edit, end } = consoleOn("{ run: (input) => word + input }");
  await type("1", "before1");
  edit("export const word = ;");
  await type("2", "core.ts:1");
  edit('export const word = "after";');
  await type("3", "after3");
  expect((await end()).stdout).not.toContain("before2");
});

test("a session says that its code is stale, and #new loads it again", async () => {
  const { type, edit, end } = consoleOn("{ open: () => ({ run: (input) => word + input }) }");
  await type("1", "before1");
  edit('export const word = "after";');
  await type("2", "before2");
  await type("#new\n3", "after3");
  await type("4", "after4");
  expect((await end()).stderr).toMatch(/^note: core.ts has changed.*stale; #new[^\n]*\n$/);
});
