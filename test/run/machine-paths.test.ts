// The checkout's path reaches no golden and no report. The config is in `tests/`, below the
// repository's top.

import { describe, expect, test } from "vitest";
import { inProcess, withWorkers } from "../support/in-process.js";
import { transcript, want } from "../support/project.js";

const IN_TESTS = { cwd: "tests" };
const HIDDEN = "{root}/data {repo}/src/lib.c";
const SCRIPT = 'echo "$PWD/data $(dirname "$PWD")/src/lib.c"';

function checkout(stage, files) {
  const own = Object.entries({ "regtest.config.mjs": "", ...files }).map(([name, text]) => [
    `tests/${name}`,
    text,
  ]);
  const paths = () => `${suite.path("tests/data")} ${suite.path("src/lib.c")}`;
  const suite = inProcess(
    { ".git/": "", ...Object.fromEntries(own) },
    { stages: { s: stage(paths) } },
  );
  return suite;
}

test.each([
  [
    "a .dat's function",
    (paths) => ({ run: paths }),
    { "s.dat": "a" },
    "s.txt",
    transcript(["a", HIDDEN]),
  ],
  [
    "a session's closing",
    (paths) => ({ open: () => ({ run: String, close: paths }) }),
    { "s.dat": "a" },
    "s.txt",
    `${transcript(["a", "a"])}${HIDDEN}\n`,
  ],
  [
    "a second view",
    (paths) => ({ run: () => ({ text: "", out: paths }), secondView: true }),
    { "s.dat": "a" },
    "s.out",
    transcript(["a", HIDDEN]),
  ],
  [
    "a .dat's command, on stderr",
    () => ({ command: ["sh", "-c", `${SCRIPT} >&2`] }),
    { "s.dat": "a" },
    "s.txt",
    transcript(["a", `[stderr]\n${HIDDEN}`]),
  ],
  [
    "a command that takes a whole .dat",
    () => ({ command: ["sh", "-c", `printf '\\nInput: a\\n'; ${SCRIPT}`, "{file}"] }),
    { "s.dat": "a" },
    "s.txt",
    transcript(["a", HIDDEN]),
  ],
  [
    "a prompt program",
    () => ({ command: "sh", after: "echo END", prompt: "END\n" }),
    { "s.dat": SCRIPT },
    "s.txt",
    transcript([SCRIPT, HIDDEN]),
  ],
  ["a file", (paths) => ({ files: "*.in", run: paths }), { "a.in": "" }, "a.in.s.txt", HIDDEN],
  [
    "an inline file",
    (paths) => ({ files: "*.dd", format: "datadriven", run: paths }),
    { "a.dd": "say\n----\n" },
    "a.dd",
    `say\n----\n${HIDDEN}\n`,
  ],
  [
    "cram",
    () => ({ files: "*.t", format: "cram" }),
    { "a.t": `  $ cd "$TESTDIR"; ${SCRIPT}\n` },
    "a.t",
    `  $ cd "$TESTDIR"; ${SCRIPT}\n  ${HIDDEN}\n`,
  ],
])(
  "%s records placeholders, and passes in another checkout",
  async (_, stage, files, golden, text) => {
    const first = checkout(stage, files);
    expect([(await first.run(["-u"], IN_TESTS)).status, first.read(`tests/${golden}`)]).toEqual([
      0,
      text,
    ]);
    const goldens = ["s.txt", golden].filter((name) => first.has(`tests/${name}`));
    const second = checkout(stage, {
      ...files,
      ...Object.fromEntries(goldens.map((name) => [name, first.read(`tests/${name}`)])),
    });
    expect((await second.run([], IN_TESTS)).status).toBe(0);
  },
);

test("want lines may have the placeholders", async () => {
  const { run } = checkout((paths) => ({ run: paths }), { "s.dat": `${want(HIDDEN)}a` });
  expect((await run([], IN_TESTS)).status).toBe(0);
});

test("a folder beside the repository whose name begins like it is not hidden", async () => {
  const suite = checkout(() => ({ run: () => `${suite.path(".")}2/lib.c` }), { "s.dat": "a" });
  expect((await suite.json([], IN_TESTS)).failures).toMatchObject([
    { actual: `${suite.path(".")}2/lib.c\n` },
  ]);
});

describe.each(["pretty", "json", "junit", "tap", "github", "markdown", "html"])(
  "%s",
  (reporter) => {
    test("has the checkout's path in no message", async () => {
      const { run, home } = withWorkers({
        ".git/": "",
        "tests/regtest.config.mjs": `
        import { readFileSync } from "node:fs";
        const read = () => readFileSync(new URL("../src/absent.c", import.meta.url).pathname.replace(/%../g, decodeURIComponent));
        const script = (end) => ["sh", "-c", 'echo "in $PWD/here"; ' + end];
        export default {
          stages: {
            throws: { run: read },
            closes: { open: () => ({ run: String, close: read }) },
            normalizes: { run: String, normalize: read },
            marks: { run: String, todo: read },
            parses: { files: "*.own", format: { read }, run: String },
            crashes: { command: script("kill -SEGV $$") },
            exits: { command: script("exit 3"), exit: 0 },
            unseen: { files: "*.in", command: script("true"), golden: { stderr: "{name}.err" } },
            absent: { command: "{root}/absent" },
          },
        };`,
        ...Object.fromEntries(
          ["throws", "closes", "normalizes", "marks", "crashes", "exits", "absent"].map((name) => [
            `tests/${name}.dat`,
            "a",
          ]),
        ),
        "tests/normalizes.txt": transcript(["a", "b"]),
        "tests/a.own": "a",
        "tests/a.in": "",
        "tests/a.err": "old",
      });
      const { status, stdout, stderr } = await run(["--reporter", reporter], IN_TESTS);
      const lines = (stdout + stderr).split("\n");
      expect([status, stdout.includes("{repo}/src/absent.c")]).toEqual([1, true]);
      expect(lines.filter((line) => line.includes(home))).toEqual([]);
    });
  },
);
