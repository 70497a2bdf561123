// Output that is not valid text is kept and compared without loss.

import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOfText, textOfBytes } from "../../src/files/raw-bytes.js";
import { inProcess, upInProcess } from "../support/in-process.js";
import { linesAndKinds, transcript } from "../support/project.js";

const latin1 = (text) => Buffer.from(text, "latin1");
const LAYOUTS = {
  "a transcript": [{ "s.dat": "a" }, {}],
  "a file command": [{ "s.dat": "a" }, { command: ["sh", "-c", "cat printed", "{file}"] }],
  "a file a case": [{ "a.in": "" }, { files: "*.in" }],
};
const printing = ([files, stage], more = {}) =>
  inProcess({ ...files, ...more }, { stages: { s: { command: ["cat", "printed"], ...stage } } });

test("any bytes are text, and come back as they were", { tags: "law" }, () => {
  const bytes = fc
    .array(fc.constantFrom(0, 0x41, 0x80, 0xa9, 0xb2, 0xc3, 0xe2, 0xed, 0xf0, 0x9f, 0xff))
    .map((all) => Buffer.from(all));
  fc.assert(
    fc.property(bytes, (each) => void expect(bytesOfText(textOfBytes(each))).toEqual(each)),
  );
});

test.each(Object.entries(LAYOUTS))(
  "in %s, each output can be recorded, and passes for no other",
  async (_, layout) => {
    const outputs = [
      "caf\xc3\xa9\n",
      "caf\xe9\n",
      "caf\xe8\n",
      "caf\xc3\xa9\n",
      "\xef\xbb\xbfcaf\xc3\xa9\n",
      "a\0b\n",
      "a\0b\0\n\0",
      "\xff\xfe\x01",
      "end\x1a",
    ];
    const { run, write } = printing(layout);
    for (const output of outputs) {
      write("printed", latin1(output));
      expect([
        output,
        (await run()).status,
        (await run(["-u"])).status,
        (await run()).status,
      ]).toEqual([output, 1, 0, 0]);
    }
  },
);

test("binary output keeps its CRs, and a binary input reaches stdin as it is", async () => {
  const bytes = Buffer.of(0, 13, 10, 255, 13);
  const {
    run,
    write,
    bytes: read,
  } = inProcess({ "a.bin": bytes }, { stages: { s: { files: "*.bin", command: "cat" } } });
  await run(["-u"]);
  expect(read("a.bin.s.txt")).toEqual(bytes);
  write("a.bin", Buffer.of(0, 10, 255, 10));
  expect((await run()).status).toBe(1);
});

test("a bad byte is shown by its value, and garbles no other case", async () => {
  const golden = transcript(["a", "→"], ["b", "→"]);
  const printed = Buffer.concat([Buffer.from(golden), latin1("\xc3\n")]);
  const { json, run } = printing(LAYOUTS["a file command"], {
    "s.dat": "a\nb",
    "s.txt": golden,
    printed,
  });
  expect(linesAndKinds((await json()).failures)).toEqual([[2, "changed"]]);
  expect((await run()).stdout).toContain("+ <0xC3>");
});

test("a golden that was transcoded needs an encoding, which the failure names", async () => {
  const files = { "s.txt": transcript(["a", "café €"]), printed: latin1("caf\xe9 \x80\n") };
  expect((await printing(LAYOUTS["a transcript"], files).run()).stdout).toContain(
    'give the stage s encoding: "windows-1252"',
  );
  expect(
    (await printing([{ "s.dat": "a" }, { encoding: "windows-1252" }], files).run()).status,
  ).toBe(0);
});

test("output in a code page matches a golden with the same bytes, whatever its input is in", async () => {
  const files = {
    "s.dat": latin1("\xe9"),
    "s.txt": latin1(transcript(["\xe9", "\xe9"]).replaceAll("\n", "\r\n")),
    printed: latin1("\xe9\n"),
  };
  expect((await printing(LAYOUTS["a transcript"], files).run()).status).toBe(0);
});

test("two lone surrogates differ", async () => {
  const outputs = { a: "\ud800", b: "é" };
  const { run, json } = inProcess(
    { "s.dat": "a\nb" },
    { stages: { s: { run: (input) => outputs[input] } } },
  );
  await run(["-u"]);
  outputs.a = "\ud801";
  expect(linesAndKinds((await json()).failures)).toEqual([[1, "changed"]]);
});

test("#save refuses an input that a .dat cannot hold", async () => {
  const { run, read } = upInProcess({ "up.dat": "a\n" });
  const { stderr } = await run(["--console", "up"], { input: "x\0y\n#save up.dat\n" });
  expect([stderr, read("up.dat")]).toEqual([
    expect.stringContaining("a .dat cannot hold this input"),
    "a\n",
  ]);
});
