import { expect, test, vi } from "vitest";
import { upInProcess } from "../support/in-process.js";
import { FAKE_TERMINAL, transcript, upProject } from "../support/project.js";

test.each([
  ["ars", "A,old,old,old", 1],
  ["g\nq", "A,B,C,old", 1],
  ["sxa", "old,old,old,D", 1],
  ["nA", "old,old,old,D", 1],
  ["rR", "old,old,old,old", 1],
  ["A", "A,B,C,D", 0],
  ["a\x03", "A,old,old,old", 130],
])("--review with the keys %j", async (keys, outputs, status) => {
  const stale = (input) => [input, `${input.toUpperCase()} ${input === "d" ? "odd" : "old"}`];
  // Ctrl-C ends the process.
  const open = keys.includes("\x03") ? upProject : upInProcess;
  const { run, read } = open({
    "up.dat": "a\nb\nc\nd",
    "up.txt": transcript(..."abcd".split("").map(stale)),
  });
  const options = { preload: FAKE_TERMINAL, isTerminal: true, input: `${keys}q` };
  expect((await run(["--review"], options)).status).toBe(status);
  expect(
    read("up.txt")
      .match(/^[A-D]\b.*/gm)
      .map((line) => (line.length > 1 ? "old" : line))
      .join(),
  ).toBe(outputs);
});

test("a case with a second kind of change waits until that kind has been shown", async () => {
  const stale = [
    ["a x", "A Y"],
    ["b x", "B Y"],
    ["c x", "BUG Y"],
  ];
  const { run, read } = upInProcess({ "up.dat": "a x\nb x\nc x", "up.txt": transcript(...stale) });
  const { stdout } = await run(["--review"], { isTerminal: true, input: "gq" });
  expect(read("up.txt")).toBe(transcript(["a x", "A X"], ["b x", "B X"], stale[2]));
  expect(stdout).toMatch(
    /1 of 3 .*3 cases: Y → X.*3 of 3 .*1 case: BUG → C.*and in this case, .*Y → X/s,
  );
});

test("accepting all stops at the kinds that no screen has had room for", async () => {
  const inputs = [..."abcdefghij"];
  const { run, read } = upInProcess({
    "up.dat": inputs.join("\n"),
    "up.txt": transcript(...inputs.map((input) => [input, `old${input}`])),
  });
  const { stdout } = await run(["--review"], { isTerminal: true, input: "Aq" });
  expect(read("up.txt").match(/old./g)).toEqual(["oldg", "oldh", "oldi", "oldj"]);
  expect(stdout).toContain("and 4 more kinds, which [A] will still ask about");
});

test("Ctrl-C says so if what was accepted cannot be written", async () => {
  const { start, write, read } = upProject({
    "up.dat": "a\nb",
    "up.txt": transcript(["a", "x"], ["b", "y"]),
  });
  const { child, seen, done } = start(["--review"], { preload: FAKE_TERMINAL, input: null });
  child.stdin.write("a");
  await vi.waitFor(() => expect(seen.stdout).toContain("2 of 2"), 30_000);
  write("up.txt", "edited");
  child.stdin.write("\x03");
  expect(await done).toMatchObject({
    status: 130,
    stderr: expect.stringMatching(/cannot write up.txt.*0 of 1 accepted change written/s),
  });
  expect(read("up.txt")).toBe("edited");
});
