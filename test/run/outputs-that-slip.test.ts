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

test("bytecode on stdout keeps its CRs, even with no NUL in it", async () => {
  const { run, read, write } = withStage(
    { files: "*.src", command: "cat {file}" },
    { "a.src": "\x01\r\x02" },
  );
  await run(["-u"]);
  write("a.src", "\x01\n\x02");
  expect([read("a.src.s.txt"), (await run()).status]).toEqual(["\x01\r\x02", 1]);
});

test("text with a control character passes against a golden saved with CRLF", async () => {
  const { run } = withStage(
    { files: "*.src", command: "cat {file}" },
    { "a.src": "a\x07\nb\n", "a.src.s.txt": "a\x07\r\nb\r\n" },
  );
  expect((await run()).status).toBe(0);
});

class Hidden {
  #inner;
  constructor(inner) {
    this.#inner = inner;
  }
  toJSON() {
    return this.#inner;
  }
}

class Constant {
  toJSON() {
    return 7;
  }
}

test.each([
  ["two wrappers", "json", new Hidden(new Hidden(7)), "7\n"],
  ["three wrappers", "json", [new Hidden(new Hidden(new Hidden(7)))], "[\n  7\n]\n"],
  ["a wrapped date", "json", new Hidden(new Date(0)), '"1970-01-01T00:00:00.000Z"\n'],
  ["a class with no fields", undefined, new Constant(), 'Constant {\n  "json": 7,\n}\n'],
])("what only toJSON shows is recorded: %s", async (_, normalize, value, golden) => {
  const { run, read } = withStage({ files: "*.src", normalize, run: () => value }, { "a.src": "" });
  await run(["-u"]);
  expect(read("a.src.s.txt")).toBe(golden);
});

test("an object with only private fields is not recorded as {} in JSON", async () => {
  class Secret {
    #value = 7;
    double() {
      return 2 * this.#value;
    }
  }
  const { json } = withStage(
    { files: "*.src", normalize: "json", run: () => [new Secret()] },
    { "a.src": "", "a.src.s.txt": "[{}]" },
  );
  expect((await json()).failures).toMatchObject([
    { kind: "threw", message: expect.stringContaining("$[0] is of type Secret") },
  ]);
});

test.each([
  ["a value", [{ n: "b" }, { n: "a" }]],
  ["a text that has them too", '[{"n":"b","note":1},{"n":"a","note":2}]'],
])("omitted fields move with their objects, when the output is %s", async (_, output) => {
  const { run, read } = withStage(
    { files: "*.src", normalize: "json", omit: ["note"], run: () => output },
    { "a.src": "", "a.src.s.txt": '[{"n":"a","note":"A"},{"n":"b","note":"B"}]\n' },
  );
  await run(["-u"]);
  expect(read("a.src.s.txt")).toBe('[{"n":"b","note":"B"},{"n":"a","note":"A"}]\n');
});

test.each([
  ["echo 3.0", "3\n", 0],
  ["echo 3.0; exit 1", "3\n", 1],
  ["echo 3.0", "3\n[exit 1]\n", 1],
  ["echo 3.0; exit 1", "3\n[exit 1]\n", 0],
])("equals cannot pass a new exit status: %s against %j", async (script, golden, status) => {
  const equals = (old, fresh) => Number.parseFloat(old) === Number.parseFloat(fresh);
  const { run } = withStage(
    { files: "*.src", command: "sh {file}", equals },
    { "a.src": script, "a.src.s.txt": golden },
  );
  expect((await run()).status).toBe(status);
});

test.each([undefined, "json"])(
  "omit hides no private fields, with normalize %s",
  async (normalize) => {
    class Name {
      #text = "x";
      span = [0, 1];
      toString() {
        return this.#text;
      }
    }
    const { run, has } = withStage(
      { files: "*.src", normalize, omit: ["span"], run: () => [new Name()] },
      { "a.src": "" },
    );
    expect([(await run(["-u"])).status, has("a.src.s.txt")]).toEqual([1, false]);
  },
);

test("binary output that loses a final 0x1A fails", async () => {
  const { run } = withStage(
    { files: "*.src", command: "cat {file}" },
    { "a.src": "\0\x01\x02", "a.src.s.txt": "\0\x01\x02\x1a" },
  );
  expect((await run()).status).toBe(1);
});
