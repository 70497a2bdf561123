import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { isInstalled, project, transcript } from "../support/project.js";

const MEMTEST = { command: "memtest" };
const PROGRAM = `#include <stdio.h>
  #include <stdlib.h>
  int main(void) {
    char *block = malloc(48);
    if (getchar() != 'l') free(block);
    block = NULL;
    puts("ok");
    return 0;
  }`;

/** A stage and a suite for each entry of `[command, inputs]`. */
function suites(entries) {
  const stages = Object.fromEntries(
    Object.entries(entries).map(([name, [command]]) => [name, { command }]),
  );
  const files = Object.entries(entries).flatMap(([name, [, ...inputs]]) => [
    [`${name}.dat`, inputs.join("\n")],
    [`${name}.txt`, transcript(...inputs.map((input) => [input, "ok"]))],
  ]);
  return project({
    "regtest.config.mjs": `export default ${JSON.stringify({ stages })};`,
    "program.c": PROGRAM,
    ...Object.fromEntries(files),
  });
}

test.runIf(isInstalled("valgrind") && isInstalled("cc") && process.platform === "linux")(
  "valgrind finds a leak in a C program, blames no shell, and says what it could not see",
  async () => {
    const { json, path } = suites({
      direct: [["./program"], "fine", "leak"],
      piped: ["./program | ./static", "leak"],
      sanitized: [["./sanitized"], "fine"],
      wrapped: [["bash", "-c", "./program; true"], "fine"],
    });
    for (const [name, flag] of Object.entries({
      program: "-O0",
      static: "-static",
      sanitized: "-fsanitize=address",
    }))
      execFileSync("cc", [flag, "-o", name, "program.c"], { cwd: path(".") });
    const { results } = await json([], {
      ...MEMTEST,
      env: { VALGRIND_OPTS: "-q", ASAN_OPTIONS: "detect_leaks=0" },
    });
    expect(results).toMatchObject([
      { failures: [{ line: 2, kind: "leak", message: "valgrind found 48 bytes lost" }] },
      {
        failures: [{ message: "valgrind found 48 bytes lost in program" }],
        memory: { unseen: expect.stringContaining("static is linked statically") },
      },
      { memory: { checked: false, reason: expect.stringContaining("built with a sanitizer") } },
      { status: "pass", memory: { checked: true, bytesPerPass: 0 } },
    ]);
  },
);

test("without valgrind, memtest says that memory went unchecked", async () => {
  const { run } = suites({ c: [[process.execPath, "-p", "'ok'"], "a"] });
  const { status, stdout } = await run([], { ...MEMTEST, env: { PATH: "" } });
  expect([status, stdout]).toEqual([
    0,
    expect.stringContaining("memory went unchecked: valgrind is not installed"),
  ]);
});
