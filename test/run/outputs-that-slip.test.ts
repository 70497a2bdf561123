// Outputs whose change or loss is easy to miss.

import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";

test("a command's file with control characters is compared as bytes", async () => {
  const { run, write } = withStage(
    { files: "*.src", golden: { "a.bin": "{name}.bin" }, command: "cp {file} {tmp}/a.bin" },
    { "a.src": "\x01\x02\r\x03" },
  );
  await run(["-u"]);
  write("a.src", "\x01\x02\n\x03\n");
  expect((await run()).status).toBe(1);
});

test("private fields show through toJSON, beside the public ones", async () => {
  class Token {
    kind = "int";
    #value = 7;
    toJSON() {
      return this.#value;
    }
  }
  const { run, read } = withStage({ files: "*.src", run: () => new Token() }, { "a.src": "" });
  await run(["-u"]);
  expect(read("a.src.s.txt")).toBe('Token {\n  "kind": "int",\n  "json": 7,\n}\n');
});

test("an update leaves the omitted fields of a JSON golden as they are", async () => {
  const { run, read } = withStage(
    { files: "*.src", normalize: "json", omit: ["span"], run: () => ({ v: 2, span: [5, 6] }) },
    { "a.src": "", "a.src.s.txt": '{"span":[0,1],"v":1}\n' },
  );
  await run(["-u"]);
  expect(read("a.src.s.txt")).toBe('{"span":[0,1],"v":2}\n');
});

test("a returned error does not count as no outputs", async () => {
  const { json, read } = withStage(
    { files: "*.src", golden: { asm: "{name}.s" }, run: () => new Error("boom") },
    { "a.src": "", "a.s": "push\n" },
  );
  expect([(await json(["-u"])).failures[0].kind, read("a.s")]).toEqual(["threw", "push\n"]);
});

test("--prune keeps all the old goldens of a renamed test until it is updated", async () => {
  const golden = { asm: "{name}.s", js: "{name}.js" };
  const run = () => ({ asm: "wrong", js: "export const answer" });
  const folder = withStage(
    { files: "*.src", orphans: ["*.s", "*.js"], golden, run },
    { "b.src": "", "a.s": "push one\n", "a.js": "export const answer\n" },
  );
  await folder.run(["--prune"]);
  expect([folder.has("a.s"), folder.has("a.js")]).toEqual([true, true]);
});

test("each lost output has a kind of its own", async () => {
  const { json } = withStage(
    { files: "*.src", golden: "{name}.gen/", run: () => ({ "rt.js": "r" }) },
    { "a.src": "", "a.gen/rt.js": "r", "a.gen/debug.log": "d", "a.gen/main.js": "m" },
  );
  expect((await json()).changes.map(({ title }) => title)).toEqual([
    "output that is no longer produced: debug.log",
    "output that is no longer produced: main.js",
  ]);
});
