import { expect, test } from "vitest";
import { hidingRoot, withRootAsIn } from "../../src/files/placeholders.js";
import { withStage } from "../support/in-process.js";

test.each([
  "<code>x</code>",
  "&lt;/code&gt;",
  '"<\\/code>"',
  '"\\u003c/code\\u003e"',
  "[code]x[/code]",
  "{{/code}}",
  "http://code:80/",
  'import "@/code/a"',
  "~/code/a",
  "$(HOME)/code",
])("in a checkout at /code, %s has no path", (text) => {
  expect(hidingRoot("/code")(text)).toBe(text);
});

test.each([
  ["/code", "in /code.", "in {root}."],
  ["/code", "at f (/code/a.js:1)", "at f ({root}/a.js:1)"],
  ["/code", "file:///code/a.js", "file://{root}/a.js"],
  ["/code", '"\\/code\\/a"', '"{root}\\/a"'],
  ["/code", "#include </code/a.h>", "#include <{root}/a.h>"],
  ["/code", "-I/code ‘/code/a.c’", "-I{root} ‘{root}/a.c’"],
  ["/srv/code", "</srv/code>", "<{root}>"],
])("in a checkout at %s, %s has a path", (root, text, hidden) => {
  expect(hidingRoot(root)(text)).toBe(hidden);
});

test.each([
  ["GET /app/login", "POST {root}/login", "POST /app/login"],
  ["/app/login {root}/a.js", "{root}/a.js {root}/login", "{root}/a.js /app/login"],
  ["/app {root} /app", "{root} {root} {root} {root}", "/app {root} /app /app"],
  ["/app/login", "{root}/logout", "{root}/logout"],
  ["in <{root}>", "in </app>", "in <{root}>"],
  ["in {root}", "</app> in {root}", "</app> in {root}"],
  ["<\\/app> {root}", "</app> {root}", "</app> {root}"],
])("beside the golden %s, the output %s is %s", (golden, output, spelt) => {
  expect(withRootAsIn(golden, output, "/app")).toBe(spelt);
});

test.each([
  [{ golden: "{file}.out" }, "a.in.out", (text) => text],
  [{ format: "datadriven" }, "a.in", (text) => `say\n----\n${text}`],
])("%j: a golden may spell the folder out, and an update keeps that", async (stage, name, form) => {
  let word = "old";
  const { run, path, read, write } = withStage(
    { files: "*.in", run: () => `${word} "${path("login")}" ${path("a.in")}\n`, ...stage },
    { "a.in": "" },
  );
  const golden = () => form(`${word} "${path("login")}" {root}/a.in\n`);
  write(name, golden());
  expect((await run()).status).toBe(0);
  word = "new";
  expect([(await run()).status, (await run(["-u"])).status, read(name)]).toEqual([1, 0, golden()]);
});
