// A user's script. It prints all that it relies on: flags, exit statuses, ids and the JSON report.

import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";

const FIELDS = ["version", "ok", "summary", "files", "goldens", "cases", "failed", "todo", "skipped", "results", "file", "golden", "stage", "status", "failures", "line", "wrongLine", "kind", "input", "expected", "actual", "closing", "marked", "mark", "reason", "fileChange", "changes", "id", "title", "unchecked", "values", "orphans"];
const show = (title, value) => console.log(`${title}: ${JSON.stringify(value, FIELDS)}`);
const REGTEST = `${process.cwd()}/node_modules/regtest/dist/regtest.js`;

function report(args, cwd) {
  const words = [REGTEST, ...args.split(" "), "--reporter", "json"];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8", cwd });
  show(`regtest ${args} exits with ${status}`, stdout && JSON.parse(stdout));
}
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));

for (const folder of ["json", "marks", "inline"]) report(folder);

edit("json/one.src", "1.0", "1.00");
edit("marks/count1.txt", "Input: inc\n1", "Input: inc\n7");
edit("marks/count2.txt", "n = 1\n", "n = 5\n");
edit("marks/lower1.dat", "three", "three\nFOUR");
edit("inline/a.says", "says bee", "says cat");
edit("inline/a.corpus", "(w1)", "(w2)");
edit("inline/a.t", "  $ cat\n", "  $ cat\n  stale\n");
report("json marks inline");
report("json marks inline --update");
for (const name of ["json/one.json", "marks/count1.txt", "marks/count2.txt", "marks/lower1.txt", "inline/a.says", "inline/a.corpus", "inline/a.t"])
  show(name, readFileSync(name, "utf8"));

report("--diff old new", "diff");
report("--diff old new --accept kbhdndh", "diff");

const git = (...args) => spawnSync("git", ["-c", "user.name=a", "-c", "user.email=a@example.invalid", "-c", "commit.gpgsign=false", ...args], { cwd: "repo" });
cpSync("diff/old", "repo", { recursive: true });
for (const args of [["init"], ["add", "."], ["commit", "-m", "old"]]) git(...args);
cpSync("diff/new", "repo", { recursive: true });
git("commit", "-am", "new");
report("--diff HEAD^! 6.s", "repo");
