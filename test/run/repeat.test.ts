// `--repeat` fails whatever varies, and an update does not record it.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const throwing = () => {
  throw new Error("no");
};

/** `stageWith` gets a function that counts its calls, from 1. */
async function repeated(stageWith, files) {
  let calls = 0;
  const { json } = inProcess(files, { stages: { s: stageWith(() => ++calls) } });
  const { status, results, failures } = await json(["-u", "--repeat", "3", "--seed", "1"]);
  return { status, goldens: results.map(({ status }) => status), failures };
}

test.each([
  ["only the last run differs", (next) => ({ run: () => String(next() === 3) }), "flaky"],
  ["only a later run throws", (next) => ({ run: () => (next() === 2 ? throwing() : "") }), "threw"],
  ["only space differs", (next) => ({ run: () => `a${" ".repeat(next())}b` }), "flaky"],
  ["only the echo differs", (next) => ({ run: () => ({ text: "", echo: `${next()}` }) }), "flaky"],
  [
    "only the second view differs",
    (next) => ({ secondView: true, run: () => ({ text: "", out: () => `${next()}` }) }),
    "flaky",
  ],
  [
    "only the closing differs",
    (next) => ({ open: () => ({ run: String, close: () => `${next()}` }) }),
    "flaky",
  ],
  [
    "only what a command prints before its first case differs",
    () => ({ command: ["sh", "-c", "echo $$; echo; echo Input: a", "{file}"] }),
    "flaky",
  ],
])("nothing is written where %s", async (_, stageWith, kind) => {
  const { status, goldens, failures } = await repeated(stageWith, { "s.dat": "a" });
  expect([status, goldens[0]]).toEqual([1, "fail"]);
  expect(failures.map(({ kind }) => kind)).toContain(kind);
});

test("of files that are each a case, the one that varies is blamed", async () => {
  const { goldens, failures } = await repeated(
    (next) => ({ files: "*.in", run: (input) => (input === "b" ? `${next()}` : input) }),
    { "a.in": "a", "b.in": "b" },
  );
  expect([goldens, failures]).toMatchObject([
    ["updated", "fail"],
    [{ file: "b.in", line: 1, kind: "flaky" }],
  ]);
});

test("a skipped file is not run to be repeated", async () => {
  const ran = new Set();
  await repeated(() => ({ files: "*.in", run: (input) => String(!ran.add(input)) }), {
    "a.in": "a",
    "b.in": "# regtest: skip",
  });
  expect([...ran]).toEqual(["a"]);
});

test("two cases change places, whatever the seed", async () => {
  const ran = [];
  const { run } = inProcess(
    { "s.dat": "a\nb" },
    { stages: { s: { run: (input) => String(ran.push(input)) } } },
  );
  for (let seed = 1; seed <= 12; seed++) await run(["--repeat", "2", "--seed", `${seed}`]);
  expect(ran.join("")).toBe("abba".repeat(12));
});

test("a first run that matches the golden does not hide a second that opens otherwise", async () => {
  const { json } = inProcess(
    { "s.dat": "a", "s.txt": "banner\n\nInput: a\n", banner: "banner\n" },
    {
      stages: {
        s: { command: ["sh", "-c", "cat banner; echo x > banner; echo; echo Input: a", "{file}"] },
      },
    },
  );
  expect(await json(["--repeat", "2"])).toMatchObject({ status: 1, failures: [{ kind: "flaky" }] });
});

test("a cram file that skips itself does not hide an earlier fault", async () => {
  const { json } = inProcess(
    { "a.t": "  $ echo $$\n  $ exit 80\n" },
    { stages: { s: { files: "*.t", format: "cram" } } },
  );
  const { status, failures } = await json(["--repeat", "2"]);
  expect([status, failures[0].kind]).toEqual([1, "flaky"]);
});
