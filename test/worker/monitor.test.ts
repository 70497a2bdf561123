// Whom an uncaught error is blamed on.

import { expect, test } from "vitest";
import { Monitor } from "../../src/worker/monitor.js";

const BEACON = { show() {} };

test("each case keeps its first uncaught error, until the batch is reported", async () => {
  const monitor = new Monitor(BEACON, false);
  const blame = (index, message) => monitor.blame({ job: 0, index }, message);
  expect([blame(1, "first"), blame(1, "second"), blame(2, "third")]).toEqual([true, true, true]);
  expect((await monitor.finish(true)).get(0)).toEqual([
    { index: 1, kind: "threw", message: expect.stringContaining("first") },
    { index: 2, kind: "threw", message: expect.stringContaining("third") },
  ]);
  expect(blame(3, "late")).toBe(false);
});

test.each([
  ["its own", { job: 1, index: 12 }, "interrupted"],
  ["another case's", { job: 1, index: 2 }, "finished"],
  ["another job's", { job: 0, index: 12 }, "finished"],
])("a running case, after %s uncaught error", async (_, owner, ending) => {
  const monitor = Object.assign(new Monitor(BEACON, false), { job: 1, offset: 10 });
  monitor.begin(2);
  const waiting = monitor.wait(Promise.resolve("finished"));
  monitor.blame(owner, "interrupted");
  expect(await waiting.catch(String)).toBe(ending);
});
