// The keys that --watch takes in a terminal.

import { expect, test, vi } from "vitest";
import { FAKE_TERMINAL, transcript, upProject, upper } from "../support/project.js";

const STALE = transcript(["b", "old"], ["c", "old"]);
const HINT = "Watching for changes. Press Enter to run again, u to update, h for help, q to quit.";
/** Also keeps the terminal's mode in a file, outside the project. */
const TERMINAL = `${FAKE_TERMINAL}
  process.stdin.setRawMode = function (isRaw) {
    require("node:fs").writeFileSync("../mode", isRaw ? "raw" : "cooked");
    return this;
  };`;

/** Starts a watch in which `up1.dat` passes and `up2.dat` fails, and waits for its first run. */
async function watching(args = [], tally = "up  2 cases failed, 1 passed") {
  const folder = upProject({
    "up1.dat": "a",
    "up1.txt": upper("a"),
    "up2.dat": "b\nc",
    "up2.txt": STALE,
  });
  const options = { preload: TERMINAL, input: null, env: { NO_COLOR: "1" } };
  const { child, seen, done } = folder.start(["--watch", ...args], options);
  /** Types the keys, and waits until each of the texts has been printed since. */
  const press = async (keys, ...texts) => {
    Object.assign(seen, { stdout: "", stderr: "" });
    child.stdin.write(keys);
    await vi.waitFor(() => {
      for (const text of texts) expect(seen.stdout + seen.stderr).toContain(text);
    }, 30_000);
  };
  await press("", tally, HINT);
  return { ...folder, press, done };
}

test("Enter runs again, h lists the keys, and q leaves with the last run's status", async () => {
  const { press, done, read } = await watching();
  await press("\r", "up  2 cases failed, 1 passed", HINT);
  await press("zh", "  Enter  ", ..."uifatpq".split("").map((key) => `\n  ${key}  `));
  await press("q");
  expect([(await done).status, read("up2.txt"), read("../mode")]).toEqual([1, STALE, "cooked"]);
});

test("u updates once, and a later change is only checked", async () => {
  const { press, write, read, done } = await watching();
  await press("u", "up  2 cases updated, 1 passed", HINT);
  write("up2.dat", "b\nc\nd");
  await press("", "up  1 case failed, 3 passed", HINT);
  expect(read("up2.txt")).toBe(upper("b", "c"));
  await press("u", "up  1 case updated, 3 passed", HINT);
  await press("q");
  expect((await done).status).toBe(0);
});

test("i reviews the changes, and then the watch goes on", async () => {
  const { press, read } = await watching();
  await press("i", "1 of 2");
  await press("a", "2 of 2");
  await press("r", HINT);
  expect(read("up2.txt")).toBe(upper("b") + transcript(["c", "old"]));
  await press("\r", "up  1 case failed, 2 passed", HINT);
});

test("f runs only the files that failed, until they pass, and then all of them", async () => {
  const { press, write } = await watching();
  await press("f", "up  2 cases failed\n", "Watching only files that failed.");
  write("up2.txt", upper("b", "c"));
  await press("", "up  2 cases passed\n", "up  3 cases passed\n", HINT);
});

test("t filters by input, u then updates only those cases, and a drops the filter", async () => {
  const { press, read } = await watching();
  await press("t", "Inputs or names that match");
  await press("^c\r", "up  1 case failed\n", "Watching only inputs that match ^c.");
  await press("u", "up  1 case updated\n", "Watching only inputs that match ^c.");
  expect(read("up2.txt")).toBe(transcript(["b", "old"]) + upper("c"));
  await press("a", "up  1 case failed, 2 passed", HINT);
});

test("p filters by path, and u then updates no other file", async () => {
  const { press, read } = await watching();
  await press("p", "Paths that contain");
  await press("UP1\r", "up  1 case passed\n", 'Watching only paths with "UP1".');
  await press("u", "up  1 case passed\n", "Watching only");
  expect(read("up2.txt")).toBe(STALE);
});

test("p does not widen a selection of one line", async () => {
  const { press, read } = await watching(["up1.dat", "up2.dat:1"], "up  1 case failed, 1 passed");
  await press("p", "Paths that contain");
  await press("up2\r", "Watching only");
  await press("u", "updated", "Watching only");
  expect(read("up2.txt")).toBe(upper("b") + transcript(["c", "old"]));
});

test("a filter that selects nothing, or is no regex, does not end the watch", async () => {
  const { press } = await watching();
  await press("p", "Paths that contain");
  await press("nowhere\r", 'no path contains "nowhere"', "Watching only");
  await press("a", "up  2 cases failed, 1 passed", HINT);
  await press("t", "Inputs or names that match");
  await press("(\r", "regtest: ", "Watching only");
  await press("a", "up  2 cases failed, 1 passed", HINT);
});

test.each([
  ["Ctrl-C", "\x03", 130],
  ["Ctrl-D", "\x04", 1],
])("%s leaves", async (_, key, status) => {
  const { press, done } = await watching();
  await press(key);
  expect((await done).status).toBe(status);
});
