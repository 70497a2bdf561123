// An error in work that a case has forgotten fails the run.

import { expect, test } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { linesAndKinds } from "../support/project.js";

const faultsIn = (failures) => failures.filter(({ message }) => message);

/** The stage `s` does `work` in its case `b`. */
const forgetting = (work, { top = "", inputs = "a\nb\nc" } = {}) =>
  withWorkers({
    "s.dat": inputs,
    "regtest.config.mjs": `
      const boom = () => { throw new Error("boom"); };
      ${top}
      export default { stages: { s: { async run(input) {
        await null;
        if (input === "b") { ${work}; }
        return input;
      } } } };`,
  });

test.each(["queueMicrotask(boom)", "setTimeout(() => queueMicrotask(boom), 20)"])(
  "%s fails its own case",
  async (work) => {
    const { json, has } = forgetting(work);
    const { status, failures } = await json(["-u"]);
    expect([status, linesAndKinds(faultsIn(failures)), has("s.txt")]).toEqual([
      1,
      [[2, "threw"]],
      false,
    ]);
    expect(faultsIn(failures)[0].message).toMatch(/^(Error: )?boom/);
  },
);

test("an error that is no case's fails the case that is running", async () => {
  const top = "let isDue = false; setInterval(() => isDue && boom(), 1).unref();";
  const work = "isDue = true; await new Promise((resolve) => setTimeout(resolve, 50))";
  const { status, failures } = await forgetting(work, { top, inputs: "a\nb" }).json(["-u"]);
  expect([status, linesAndKinds(faultsIn(failures))]).toEqual([1, [[2, "threw"]]]);
  expect(faultsIn(failures)[0].message).toMatch(/may have come from another case.*boom/);
});

test.each([
  "zlib.gzip(crypto.randomBytes(1e5), boom)",
  'crypto.pbkdf2("a", "b", 10000, 32, "sha256", boom)',
  'crypto.subtle.digest("SHA-256", Buffer.alloc(2e6)).then(boom)',
  "WebAssembly.compile(new Uint8Array([1, 2, 3]))",
  'import("./nowhere.mjs")',
  'const { port1, port2 } = new MessageChannel(); port1.once("message", boom); port2.postMessage(1)',
])("a batch waits for %s", async (work) => {
  const top = 'import zlib from "node:zlib"; import crypto from "node:crypto";';
  const { json, has } = forgetting(work, { top });
  const { status, failures } = await json(["-u"]);
  expect([status, linesAndKinds(faultsIn(failures)), has("s.txt")]).toEqual([
    1,
    [[2, "threw"]],
    false,
  ]);
});

test.each([
  ["keeps a port open", 'new MessageChannel().port1.on("message", boom);'],
  ["listens for beforeExit", 'process.on("beforeExit", boom);'],
])("a core that %s passes", async (_, top) => {
  const { run, has } = forgetting("", { top });
  expect([(await run(["-u"])).status, has("s.txt")]).toEqual([0, true]);
});
