// A `.dat` stage with only `run` or `open` gets no context, and its failures say how to get one.

import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";

const RULE = "a .dat stage that has only run or open is called without a context";
const ADVICE = "give the stage any other key, such as timeout";

async function failureOf(stage) {
  const { failures } = await withStage(stage, { "s.dat": "a" }).json();
  expect(failures).toMatchObject([{ kind: "threw" }]);
  return failures[0];
}

const fail = (error) => {
  throw error;
};

test.each([
  ["destructures it", { run: (_, { file }) => file }, "TypeError: Cannot destructure"],
  ["reads it", { run: (_, context) => context.name }, "TypeError: Cannot read"],
  [
    "reads it in a session",
    { open: () => ({ run: async (_, context) => context.name }) },
    "TypeError: Cannot read",
  ],
])("a stage that %s is told how to get the context", async (_, stage, original) => {
  const [first, ...rest] = (await failureOf(stage)).message.split("\n");
  expect(first).toContain(original);
  expect(rest.join("\n")).toContain(RULE);
  expect(rest.join("\n")).toContain(ADVICE);

  const advised = await withStage({ ...stage, timeout: 10 }, { "s.dat": "a" }).json(["-u"]);
  expect(advised.status).toBe(0);
});

test("the failure keeps its place and its stack, and the user's error is not changed", async () => {
  const error = new TypeError("undefined");
  const { message, stack } = await failureOf({ run: (_, _context) => fail(error) });
  expect(message).toMatch(/^TypeError: undefined\n[\s\S]*\nin .*missing-context\.test\.ts:\d+$/);
  expect(stack).toContain("missing-context.test.ts");
  expect(error.message).toBe("undefined");
});

test("an instance of a class, which timeout would not help, is told to use a plain object", async () => {
  class Own {
    run(_, context) {
      return context.name;
    }
  }
  expect((await failureOf(new Own())).message).toContain("call it from a plain object");
});

test.each([
  ["takes only its input", { run: (input) => input.token.line }],
  ["throws a syntax error", { run: (_, _options) => fail(new SyntaxError("undefined name")) }],
  ["has its context", { run: (_, context) => context.token.line, timeout: 10 }],
])("a stage that %s gets no such advice", async (_, stage) => {
  expect((await failureOf(stage)).message).not.toContain(RULE);
});

test("a command gets no such advice", async () => {
  const command = [process.execPath, "-e", "process.kill(process.pid, 'SIGKILL')"];
  const { failures } = await withStage({ command }, { "s.dat": "a" }).json();
  expect(failures[0].message).not.toContain(RULE);
});
