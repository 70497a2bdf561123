// A user's script. It prints all that it relies on: exports, flags, exit statuses and the JSON report.

import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { defineConfig, Program, recreate, runSuites, tokenize, translate, translateExpression } from "regtest";

const FIELDS = ["version", "ok", "summary", "files", "goldens", "cases", "failed", "results", "file", "golden", "stage", "status", "failures", "line", "kind", "input", "expected", "actual", "closing", "goldenLine", "memory", "checked", "bytesPerPass", "groups", "count", "from", "to", "orphans"];
const show = (title, value) => console.log(`${title}: ${JSON.stringify(value, FIELDS)}`);

function run(command, args, input) {
  const { status, stdout } = spawnSync(process.execPath, [`node_modules/regtest/dist/${command}.js`, ...args], { input, encoding: "utf8" });
  return { status, stdout };
}
function report(...args) {
  const { status, stdout } = run("regtest", [...args, "--reporter", "json"]);
  show(`regtest ${args.join(" ")} exits with ${status}`, stdout && JSON.parse(stdout));
}
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));

show("library", [tokenize("n=1").tokens.length, recreate(translate("n=(1+2)*3").rpn), translateExpression("1+").error.message, new Program().length, defineConfig(7)]);
show("runSuites", await runSuites({ paths: ["typescript", "commonjs", "basic"], jobs: 1, timeout: 30 }));
show("runSuites with filters", await runSuites({ paths: ["typescript/tests"], config: "typescript/regtest.config.ts", stage: "views", grep: /Mixed/ }));
show("memtest", JSON.parse(run("memtest", ["commonjs", "--reporter", "json"]).stdout));
for (const args of [["-t", "typescript/tests/shell1.dat"], ["-to", "typescript/tests/views1.dat"], ["-t", "commonjs/here.dat", "--exec", "echo 'a b' $x *"]])
  show(args.join(" "), run("regtest", args).stdout);
show("a console", run("regtest", ["-tt"], "n=1\n").stdout.split("\n").slice(1));

appendFileSync("typescript/tests/tally1.dat", "new\n");
edit("typescript/expected/views1.txt", /MIXED/g, "OLD");
edit("typescript/expected/whole1.txt", "3", "9");
edit("commonjs/here.txt", /^/, "\nInput: gone\nold\n");
writeFileSync("typescript/expected/arity7.txt", "");
report("typescript");
report("commonjs");
report("typescript", "--bail", "-j", "1");
report("typescript", "--failed", "--shard", "1/2", "-w");
report("typescript/tests/views1.dat:4", "--update");
report("typescript", "--stage", "arity", "--repeat", "2", "--seed", "1");
report("typescript", "commonjs", "-u", "--prune");
for (const name of ["tally1.txt", "views1.txt", "whole1.txt"]) show(name, readFileSync(`typescript/expected/${name}`, "utf8"));
report("nowhere");
report("basic", "-g", "no such input");
