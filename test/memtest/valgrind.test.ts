import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { isInstalled, project, transcript } from "../support/project.js";

const MEMTEST = { command: "memtest" };
const PROGRAM = `#include <stdio.h>
  #include <stdlib.h>
  char *inside;
  int main(void) {
    char *block = malloc(48);
    int first = getchar();
    if (first == 'i') inside = block + 8;
    else if (first == 'k') inside = block;
    else if (first != 'l') free(block);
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
      direct: [
        ["./program"],
        "fine",
        "leak",
        "inside, so possibly lost",
        "kept, so still reachable",
      ],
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
      {
        failures: [
          { line: 2, kind: "leak", message: "valgrind found 48 bytes lost" },
          { line: 3, kind: "leak" },
        ],
      },
      {
        failures: [{ message: "valgrind found 48 bytes lost in program" }],
        memory: { unseen: expect.stringContaining("static is linked statically") },
      },
      {
        status: "error",
        memory: { checked: false, reason: expect.stringContaining("built with a sanitizer") },
      },
      { status: "pass", memory: { checked: true, bytesPerPass: 0 } },
    ]);
  },
);

test("without valgrind, memtest fails, and says what to install or leave out", async () => {
  const { json } = suites({ c: [[process.execPath, "-p", "'ok'"], "a"] });
  const { status, results } = await json([], { ...MEMTEST, env: { PATH: "" } });
  expect([status, results[0].error]).toEqual([
    1,
    expect.stringMatching(/valgrind is not installed; install it.*--stage/),
  ]);
});
