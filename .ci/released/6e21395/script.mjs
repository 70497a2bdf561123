// A user's script. It edits its tests, and prints all that it relies on: exit statuses, the
// failures of the JSON report, their ids, and the goldens that an update writes.

import { spawnSync } from "node:child_process";
import { readFileSync, renameSync, writeFileSync } from "node:fs";

const FIELDS = ["version", "ok", "summary", "files", "goldens", "cases", "failed", "todo", "skipped", "results", "file", "golden", "stage", "status", "failures", "line", "goldenLine", "kind", "input", "expected", "actual", "message", "marked", "mark", "changes", "orphans"];
const show = (title, value) => console.log(`${title}: ${JSON.stringify(value, FIELDS)}`);
const REGTEST = `${process.cwd()}/node_modules/regtest/dist/regtest.js`;

function report(args) {
  const words = [REGTEST, ...args.split(" "), "--reporter", "json"];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8" });
  const { changes, ...rest } = JSON.parse(stdout);
  show(`regtest ${args} exits with ${status}`, rest);
  return changes;
}
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
const golden = () => show("calc1.txt", readFileSync("edits/expected/calc1.txt", "utf8"));

report("edits files");

edit("edits/calc1.dat", /twice ([12])/g, "double $1");
const ids = ["twice → double"].map((title) => {
  const { id, cases } = report("edits/calc1.dat").find((kind) => kind.title.startsWith(title));
  show(title, [id, cases]);
  return id;
});
for (const id of ids) {
  report(`edits/calc1.dat --accept ${id}`);
  golden();
}

edit("edits/calc1.dat", /^double 1\n([^]*)$/, "$1double 1\n");
renameSync("edits/calc2.dat", "edits/calc3.dat");
renameSync("files/b.src", "files/c.src");
report("edits files");
report("edits files --update");
report("edits files --prune");
golden();

edit("edits/calc3.dat", "twice 8", "throw 8");
report("edits/calc3.dat");
