// A user's upgrade. It prints the verdicts before and after one --update, and each line that the
// update adds or removes.

import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";

const CHECKOUT = process.cwd();
const REGTEST = `${CHECKOUT}/node_modules/regtest/dist/regtest.js`;

function report(...args) {
  const words = [REGTEST, ...args, "--reporter", "json"];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8", cwd: "suite" });
  const { summary, results, orphans } = JSON.parse(stdout);
  console.log(`${["regtest", ...args].join(" ")} exits with ${status}: ${JSON.stringify({ ...summary, orphans })}`);
  for (const each of results) if (each.status !== "pass") console.log(`  ${each.status} ${each.golden}`);
}

function snapshot() {
  const paths = readdirSync("suite", { recursive: true }).sort().map((name) => `suite/${name}`);
  return new Map(paths.filter((path) => statSync(path).isFile()).map((path) => [path, readFileSync(path, "utf8")]));
}

/** Returns the lines of one text, less one for each line of the other. */
function linesOnlyIn(text = "", other = "") {
  const left = other.split("\n");
  return text.split("\n").filter((line) => !left.includes(line) || !left.splice(left.indexOf(line), 1));
}

// The release wrote its checkout's path into some goldens. Here that path is stored as <checkout>.
mkdirSync(".git");
for (const [path, text] of snapshot()) writeFileSync(path, text.replaceAll("<checkout>", CHECKOUT));

const before = snapshot();
report();
report("--update");
report();

const after = snapshot();
const [removed, added] = [[], []];
for (const path of new Set([...before.keys(), ...after.keys()])) {
  const [old, now] = [before.get(path), after.get(path)];
  if (old === now) continue;
  const [gone, come] = [linesOnlyIn(old, now), linesOnlyIn(now, old)];
  console.log(path);
  for (const line of gone) console.log(`  - ${line.replaceAll(CHECKOUT, "<checkout>")}`.trimEnd());
  for (const line of come) console.log(`  + ${line}`);
  removed.push(...gone.filter((line) => !/^(Input: | {2}\.\.\.: |$)/.test(line)));
  added.push(...come.filter((line) => line !== "[stderr]"));
}

const restored = added
  .map((line) => line.replace(/^# regtest: want(-out)? /, "").replaceAll("{root}", `${CHECKOUT}/suite`).replaceAll("{repo}", CHECKOUT))
  .join("\n");
const old = removed.map((line) => line.replaceAll("{root}", `${CHECKOUT}/suite`)).join("\n");
console.log(`lost: ${JSON.stringify(linesOnlyIn(old, restored))}`);
console.log(`new: ${JSON.stringify(linesOnlyIn(restored, old))}`);

report("--update");
console.log(`a second update changes: ${JSON.stringify([...snapshot()].filter(([path, text]) => after.get(path) !== text))}`);
