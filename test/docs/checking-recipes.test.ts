// The recipes in which a test checks its output in some other way than by an exact golden.

import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { codeOf } from "../support/manual.js";
import { contentsOf } from "../support/project.js";

const CHECKS = "`CHECK:` lines with no FileCheck";

/** `script` stands in for the program that the recipe runs. */
function recipe(title, [program, script], files) {
  const folder = withWorkers({
    "regtest.config.mjs": codeOf(title),
    [program]: `#!/bin/sh\n${script}`,
    ...files,
  });
  chmodSync(folder.path(program), 0o755);
  return folder;
}
const verdictsIn = ({ results }) =>
  Object.fromEntries(results.map(({ file, status }) => [file, status]));

test("CHECK: texts must be found in order, and an update never changes them", async () => {
  const rows = [
    ["pass", "CHECK: push", "CHECK: ret"],
    ["pass", "CHECK: mov", "CHECK: a, b"],
    ["pass", "CHECK: mov", "CHECK-NOT: push", "CHECK-NOT: ret", "CHECK: pop"],
    ["pass", "CHECK-NOT: call"],
    ["pass", "CHECK: push  \r", "CHECK: ret\r"],
    ["fail", "CHECK: call"],
    ["fail", "CHECK: ret", "CHECK: push"],
    ["fail", "CHECK: push", "CHECK: push"],
    ["fail", "CHECK: p.sh"],
    ["fail", "CHECK: push", "CHECK-NOT: mov", "CHECK: ret"],
    ["fail", "CHECK-NOT: push", "CHECK: mov"],
    ["fail", "CHECK: pop", "CHECK-NOT: ret"],
    ["fail", "CHECK: push", "#error"],
    ["error", "no checks"],
  ];
  const byFile = (valueIn) =>
    Object.fromEntries(rows.map((row, n) => [`tests/${n}.c`, valueIn(row)]));
  const files = byFile(([, ...lines]) => lines.map((line) => `// ${line}\n`).join(""));
  const cc = String.raw`printf 'push\nmov a, b\npop\nret\n'; ! grep -q '#error' "$5"`;
  const { json, path } = recipe(CHECKS, ["node_modules/.bin/cc", cc], files);
  const verdicts = byFile(([verdict]) => verdict);
  expect([verdictsIn(await json()), verdictsIn(await json(["-u"]))]).toEqual([verdicts, verdicts]);
  expect(contentsOf(path("."))).toMatchObject(files);
});

test("numbers may be off by a billionth, and an update rewrites only what is further off", async () => {
  const rows = [
    ["x = 0.30000000000000004", "x = 0.3", "pass"],
    ["-1.0000000001e10 2.5", "-1e+10 2.50", "pass"],
    ["1E-7", "0.0000001", "pass"],
    ["0.0", "-0.0", "pass"],
    ["1.000000002", "1.0", "fail"],
    ["1e-300", "0.0", "fail"],
    ["-1.5", "1.5", "fail"],
    ["10000000001", "10000000000", "fail"],
    ["1e999", "1.0", "fail"],
    ["NaN", "1.0", "fail"],
    ["y = 1.5", "x = 1.5", "fail"],
    ["1.5 2.5", "1.5", "fail"],
    ["1.5", "1.5\n[exit 1]", "fail"],
  ];
  const files = rows.flatMap(([output, golden], n) => [
    [`tests/${n}.src`, output],
    [`tests/${n}.src.run.txt`, golden],
  ]);
  const { json, run, read } = recipe(
    "Numbers within a tolerance",
    ["interpret", 'cat "$1"'],
    Object.fromEntries(files),
  );
  expect(Object.values(verdictsIn(await json()))).toEqual(rows.map((row) => row[2]));
  await run(["-u"]);
  // An update does not record a change of exit status.
  const isKept = (golden, verdict) => verdict === "pass" || golden.includes("[exit");
  expect(rows.map((_, n) => read(`tests/${n}.src.run.txt`))).toEqual(
    rows.map(([output, golden, verdict]) => (isKept(golden, verdict) ? golden : output)),
  );
});

test.each([
  ["// RUN: true\n\n// RUN: echo a | grep b\n// RUN: false\n", "3 failed: // RUN: echo a | grep b"],
  ["RUN: true \\\nRUN: && true\nRUN: false \\\nRUN: && true\n", "3 failed: RUN: false \\"],
])("the RUN: recipe names the line that failed in %j", async (text, remark) => {
  const { run } = withWorkers({
    "regtest.config.mjs": codeOf("`RUN:` lines with FileCheck"),
    "test/a.test": text,
  });
  const { status, stdout } = await run();
  expect([status, stdout.match(/^ +! .*failed.*/gm)]).toEqual([
    1,
    [`    ! {root}/test/a.test:${remark}`],
  ]);
});
