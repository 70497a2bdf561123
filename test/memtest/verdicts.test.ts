import { expect, test } from "vitest";
import { MEMTEST, suites } from "../support/leaky.js";

test("a bounded cache and a session's own state are no leaks", async () => {
  const { status, results } = await suites({ f: "a\ncache", s: "a\nb" }).json([], MEMTEST);
  expect([status, ...results.map(({ memory }) => memory)]).toEqual([
    0,
    ...Array(2).fill({ checked: true, bytesPerPass: 0 }),
  ]);
});

test("each file gets one verdict", async () => {
  const { run, write } = suites({ f1: "a", f2: "a", f3: "large", f4: "large" });
  for (const name of ["f2.txt", "f4.txt"]) write(name, "");
  const { stdout } = await run([], MEMTEST);
  expect(stdout.match(/^\S.*?(?= +f\d\.dat)/gm).slice(0, 4)).toEqual([
    "OK",
    "WRONG RESULTS",
    "LEAK",
    "WRONG RESULTS + LEAK",
  ]);
});

test("a case that throws only when it is repeated leaves its file unchecked", async () => {
  const { results } = await suites({ f: "once" }).json([], MEMTEST);
  expect(results[0].memory).toEqual({
    checked: false,
    reason: expect.stringMatching(/^when it is repeated, .*defined already/),
  });
});
