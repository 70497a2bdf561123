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
  [{ run, files: "*", golden: { asm: 1 } }, "golden.asm must be a template"],
  [{ run, files: "*", golden: {} }, "golden must name at least one output"],
  [{ run, files: "*", golden: ["a/", "b"] }, "golden must list either files or folders"],
  [{ run, files: "*", golden: { "gen/": "x" } }, 'golden["gen/"] is a folder, so its template'],
  [{ command: "a", files: "*", golden: { "../a": "x" } }, 'golden["../a"]: this name would leave'],
  [{ command: "a", files: "*", golden: { a: "x", "a/b": "y" } }, 'golden["a/b"]: this name needs'],
  [{ command: "a", files: "*", golden: "x/" }, "golden is a folder, so it must say which folder"],
  [{ command: "a", files: "*", golden: { stdout: "x/" } }, "golden.stdout is a stream"],
  [{ command: "a", files: "*", golden: { a: "x" }, prompt: ">" }, "golden cannot be split"],
  [{ run, split: /(a)/ }, "split needs files too"],
  [{ run, files: "*", split: /a/ }, "split must be a regular expression with a group"],
  [{ run, files: "*", split: "(a)" }, "split must be a regular expression with a group"],
  [{ files: "*", format: "cram", split: /(a)/ }, "split cannot be used with the cram format"],
  [{ run, omit: "span" }, "omit must be a list of names of fields"],
  [{ command: "a", omit: ["span"] }, 'omit needs normalize: "json" too'],
  [{ run, equals: true }, "equals must be a function"],
  [{ run, files: "*", golden: false, equals: run }, "equals cannot be used with golden: false"],
  [{ run, setup: "a; b" }, "setup has ;"],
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
