// The atomic write, and its lock.

import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { lock } from "../../src/files/lock.js";
import { readText } from "../../src/files/read.js";
import { writeAtomically } from "../../src/files/write.js";
import { project } from "../support/project.js";

afterEach(() => void vi.restoreAllMocks());

const namesIn = ({ path }) => fs.readdirSync(path(".")).filter((name) => name !== "package.json");

test("a file that has appeared is not overwritten, and nothing else is written or left", () => {
  const folder = project({ b: "mine" });
  const writes = ["a", "b"].map((name) => ({ path: folder.path(name), text: "new" }));
  expect(() => writeAtomically(writes)).toThrow("it has changed since it was read");
  expect([namesIn(folder), folder.read("b")]).toEqual([["b"], "mine"]);
});

test("a file that has gone is not brought back", () => {
  const { path, has } = project({ a: "old" });
  const write = { path: path("a"), text: "new", before: readText(path("a")) };
  fs.rmSync(path("a"));
  expect(() => writeAtomically([write])).toThrow("it has changed since it was read");
  expect(has("a")).toBe(false);
});

test("of a link, a removal takes just the link", () => {
  const folder = project({ real: "old" });
  const path = folder.path("link");
  fs.symlinkSync("real", path);
  writeAtomically([{ path, text: "", before: readText(path), isRemoval: true }]);
  expect([namesIn(folder), folder.read("real")]).toEqual([["real"], "old"]);
});

test("a link to a file that is yet to be made stays a link", () => {
  const { path, read } = project();
  fs.symlinkSync("real", path("link"));
  writeAtomically([{ path: path("link"), text: "new" }]);
  expect([fs.lstatSync(path("link")).isSymbolicLink(), read("real")]).toEqual([true, "new"]);
});

test("one file is not written under two names", () => {
  const { path, read } = project({ real: "old" });
  fs.symlinkSync("real", path("link"));
  const before = readText(path("real"));
  const writes = ["real", "link"].map((name) => ({ path: path(name), text: name, before }));
  expect(() => writeAtomically(writes)).toThrow("two goldens lead to this same file");
  expect(read("real")).toBe("old");
});

test.runIf(process.getuid?.() === 0)("root leaves a file its owner", () => {
  const path = project({ a: "old" }).path("a");
  fs.chownSync(path, 1234, 5678);
  writeAtomically([{ path, text: "new", before: readText(path) }]);
  expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678 });
});

/** Takes a lock of this age in seconds, on a clock that stands still. Its holder lets go when it is waited for. */
function held(folder, age) {
  const unlock = lock(folder);
  const made = fs.statSync(`${folder}/.regtest.lock`).mtimeMs;
  vi.spyOn(Date, "now").mockReturnValue(made + age * 1000);
  return vi.spyOn(Atomics, "wait").mockClear().mockImplementation(unlock);
}

test.each([
  ["waits for a lock that is held", ".", 1, 1],
  ["does not wait for another folder's lock", "other", 1, 0],
  ["breaks a stale lock", ".", 60, 0],
  ["breaks a lock from the future", ".", -60, 0],
])("a write %s", (_, name, age, waits) => {
  const folder = project({ "other/": "" });
  const wait = held(folder.path(name), age);
  writeAtomically([{ path: folder.path("a"), text: "new" }]);
  expect([wait.mock.calls.length, folder.read("a")]).toEqual([waits, "new"]);
  expect(namesIn(folder)).toEqual(["a", "other"]);
});
