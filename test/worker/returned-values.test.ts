// What a stage returns is recorded whole, or else refused.

import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";

const onFiles = (stage, files = { "a.in": "a" }) => withStage({ files: "*.in", ...stage }, files);

class Hidden {
  #size = 1;
  get size() {
    return this.#size;
  }
}

test.each([
  ["undefined, as JSON", { run: () => undefined, normalize: "json" }, "returned undefined"],
  ["undefined", { run: () => undefined }, "returned undefined"],
  ["too much", { run: () => "x".repeat(2 ** 24 + 1) }, "over the limit of 16 MiB"],
  ["no session", { open: () => ({}) }, "must return an object with a run function"],
])("a stage that returns %s is not recorded", async (_, stage, message) => {
  const { json, has } = withStage(stage, { "s.dat": "a" });
  const { status, failures } = await json(["-u"]);
  expect([status, has("s.txt"), failures[0].message]).toEqual([
    1,
    false,
    expect.stringContaining(message),
  ]);
});

test.each([
  ["Promise", Promise.resolve(1)],
  ["Array Iterator", [1].values()],
  ["Generator", (function* () {})()],
  ["WeakMap", new WeakMap()],
  ["Hidden", new Hidden()],
  ["Object", Object.create({ inherited: 1 })],
])("a %s is not recorded as {}", async (type, value) => {
  const { failures } = await onFiles({ normalize: "json", run: () => ({ list: [value] }) }).json([
    "-u",
  ]);
  expect(failures[0].message).toContain(`$.list[0] is of type ${type}`);
});

test("a DataView and an error's cause are recorded", async () => {
  const run = () => [new DataView(Uint8Array.of(1, 2).buffer, 1), new Error("a", { cause: 3 })];
  const { stdout } = await onFiles({ normalize: "json", run }).run(["-t", "a.in"]);
  expect(JSON.parse(stdout)).toEqual([[2], { name: "Error", message: "a", cause: 3 }]);
});

test.each(["\\n", "\\u001b[1m", "\\x00", "%20", "-I"])("{root} is found after %s", async (lead) => {
  const { stdout } = await onFiles({ run: (_, { file }) => `x${lead}${file}` }).run(["-t", "a.in"]);
  expect(stdout).toBe(`x${lead}{root}/a.in`);
});
