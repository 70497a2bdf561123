import { expect, test } from "vitest";
import { configProblem } from "../../src/config/validate-config.js";

const run = () => "";

test.each([
  [{ run, files: [] }, "files must not be an empty list"],
  [{ run, files: ["*.c", "t/[a"] }, 'files[1] is not a valid glob: missing closing: "]"'],
  [
    { run, files: "*", golden: "{stem}.txt" },
    "golden has {stem}, which is none of {file}, {dir}, {name}",
  ],
  [{ run, files: "*", golden: "{file}" }, "golden would be the case's own file"],
  [{ run, files: "*", golden: { stdout: "x" } }, "golden must be a template"],
  [{ command: "a", files: "*", golden: { out: "x" } }, "golden.out is not a known key"],
  [{ run, golden: "{file}.txt" }, "golden needs files too"],
  [
    { run, files: "*", format: "yaml" },
    "format must be one of known, or an object with a read function",
  ],
  [{ run, files: "*", format: "known", golden: "x" }, "golden cannot be used with format"],
  [{ run, files: "*", secondView: true }, "secondView cannot be used with files"],
  [{ run, normalize: "xml" }, 'normalize must be "json" or a function'],
  [{ run, exit: 0 }, "exit is not a known key"],
  [{ run, todo: "a.c" }, "todo must be a list of globs, or a function"],
  [{ command: "a; b" }, "command has ;, a separator"],
  [{ command: "a", exit: "0" }, "exit must be an exit status"],
  [{ command: "a", after: "x" }, "after needs prompt too"],
  [{ command: "a", env: { A: 1 } }, "env must be an object of strings"],
  [{ command: "a", encoding: "klingon" }, "encoding must be an encoding"],
])("the stage %j is refused by its key", (stage, message) => {
  expect(configProblem({ stages: { s: stage } }, ["known"])).toContain(`stages.s.${message}`);
});

test.each([
  [
    { stages: { s: { rn() {} } } },
    "stages.s must have exactly one of run, open and command, but has rn",
  ],
  [{ stages: { s: { run: 1 } } }, "stages.s.run must be a function"],
  [{ stages: { s: { command: 5 } } }, "stages.s.command must be a list"],
  [{ stages: { s: { command: [] } } }, "stages.s.command must name a program"],
  [{ replace: [[/a/]] }, "replace[0] must be a [pattern, replacement] pair"],
  [{ timeout: "5" }, "timeout must be a number"],
  [{ setup: "make; make install" }, "setup has ;"],
])("the config %j is refused", (config, message) => {
  expect(configProblem(config, [])).toContain(message);
});
