// A user's script. It prints all that it relies on: flags, exit statuses, ids and the JSON report.

import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";

const FIELDS = ["version", "ok", "summary", "files", "goldens", "cases", "failed", "todo", "skipped", "results", "file", "golden", "stage", "status", "failures", "line", "kind", "input", "expected", "actual", "marked", "mark", "fileChange", "oldFile", "binary", "changes", "id", "title", "unchecked", "values", "groups", "count", "from", "to", "orphans"];
const show = (title, value) => console.log(`${title}: ${JSON.stringify(value, FIELDS)}`);
const REGTEST = `${process.cwd()}/node_modules/regtest/dist/regtest.js`;

function report(args, cwd) {
  const words = [REGTEST, ...args.split(" "), "--reporter", "json"];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8", cwd });
  show(`regtest ${args} exits with ${status}`, stdout && JSON.parse(stdout));
}
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));

for (const folder of ["cram", "spans", "settings"]) report(folder);

edit("cram/t/marks.t", "  old\n", "  older\n");
edit("cram/t/state.t", "[4]", "[5]");
edit("spans/fruit.words", "gives 4", "gives 5");
report("cram spans");
report("cram spans --update");
report("cram spans --accept f73i7il");
for (const name of ["cram/t/marks.t", "cram/t/state.t", "spans/fruit.words"]) show(name, readFileSync(name, "utf8"));

report("--diff old new", "diff");
report("--diff old new --accept elsl6hk,p318sio", "diff");
report("--diff old old", "diff");

const git = (...args) => spawnSync("git", ["-c", "user.name=a", "-c", "user.email=a@example.invalid", "-c", "commit.gpgsign=false", ...args], { cwd: "repo" });
cpSync("diff/old", "repo", { recursive: true });
for (const args of [["init"], ["add", "."], ["commit", "-m", "old"]]) git(...args);
cpSync("diff/new", "repo", { recursive: true });
report("--diff HEAD 3.json come.txt", "repo");
git("commit", "-am", "new");
report("--diff HEAD~..HEAD 1.json", "repo");
report("--diff nowhere", "repo");
