// A user's script. It prints all that it relies on: flags, exit statuses, ids and the JSON report.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

const FIELDS = ["version", "ok", "summary", "files", "goldens", "cases", "failed", "todo", "skipped", "results", "file", "golden", "stage", "status", "failures", "line", "kind", "name", "input", "expected", "actual", "marked", "mark", "reason", "changes", "id", "title", "orphans"];
const show = (title, value) => console.log(`${title}: ${JSON.stringify(value, FIELDS)}`);

function report(...args) {
  const words = ["node_modules/regtest/dist/regtest.js", ...args, "--reporter", "json"];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8" });
  show(`regtest ${args.join(" ")} exits with ${status}`, stdout && JSON.parse(stdout));
}
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));

for (const folder of ["loader", "formats", "commands"]) report(folder);

edit("loader/trees/plain.json", "14", "13");
edit("formats/corpus.txt", "(word) (word)", "(name) (name)");
report("loader", "formats/corpus.txt");
report("loader", "--accept", "h9ze3jp");
edit("loader/sizes.arrows", "=> 2", "=> two");
report("loader", "--accept", "4hkvqli");
report("loader", "formats", "--update");
for (const name of ["loader/sizes.arrows", "loader/trees/plain.json", "formats/corpus.txt"]) show(name, readFileSync(name, "utf8"));
report("commands/sub/README", "--exec", "cat {file}", "--golden", "{name}.copy", "-u");
