// The HTML report says all that the terminal does, and its count for `--accept` is what is written.

import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { closeBrowserAtEnd, inBrowser, open } from "../support/browser.js";
import { inProcess, upInProcess, withStage, withWorkers } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

closeBrowserAtEnd();

const shown = async (...args) => (await open(...args)).page.innerText("body");
const numbers = (count) => Array.from({ length: count }, (_, n) => String(n));
const upOrThrow = (input) => {
  if (input.startsWith("throw")) throw new Error(input);
  return input.toUpperCase();
};

inBrowser("a green run shows its marked cases, and how a todo differs", async () => {
  const { page, textsOf } = await open(
    upInProcess({
      "up.dat": "a\n# regtest: todo not folded\nb\n# regtest: skip too slow\nc\n",
      "up.txt": transcript(["a", "A"], ["b", "wanted"]),
    }),
  );
  expect(await textsOf("h1.green")).toHaveLength(1);
  expect(await textsOf("article :is(h2 b, pre, .was, .is)")).toEqual([
    ...["up.dat:3", "b", "todo: not folded", "wanted", "B"],
    ...["up.dat:5", "c", "skip: too slow"],
  ]);
  expect(await textsOf("#overview pre")).toEqual(["1 case passed, 1 todo, 1 skipped"]);
  await page.getByLabel("skip").check();
  expect(await textsOf("article h2 b")).toEqual(["up.dat:5"]);
});

const MOVE = {
  "up-a.dat": "x\n",
  "up-a.txt": upper("x", "y"),
  "up-b.dat": "z\ny\n",
  "up-b.txt": upper("z"),
};

inBrowser("a moved case is shown when the page opens", async () => {
  const { textsOf } = await open(upInProcess(MOVE));
  expect(await textsOf("article")).toEqual([
    expect.stringMatching(/^up-b.dat:2.*case moved.*its entry was at up-a.txt:5/),
  ]);
});

inBrowser("--diff says that a file is renamed or binary", async () => {
  const project = inProcess({ "a.txt": "one\ntwo\n", "pic.bin": "\0a" });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=a", "-c", "user.email=a@b", ...args], {
      cwd: project.path("."),
      stdio: "ignore",
    });
  for (const args of ["init", "add .", "commit -m first", "mv a.txt b.txt"])
    git(...args.split(" "));
  project.write("pic.bin", "\0b");
  const { textsOf } = await open(project, ["--diff", "HEAD"]);
  expect(await textsOf("article h2 small")).toEqual([
    expect.stringContaining("renamed from a.txt"),
    expect.stringContaining("binary"),
  ]);
});

inBrowser("the page says what became of each file, and what to run next", async () => {
  const project = withStage(
    { run: upOrThrow },
    {
      ...{
        "s-a.dat": "throw\n",
        "s-a.txt": upper("throw"),
        "s-b.dat": "b\n",
        "s-gone.txt": upper("x"),
      },
      ...{ "s-c.dat": "c\n", "s-c.txt": upper("c") },
    },
  );
  const text = await shown(project);
  expect(text).toMatch(/s-a.txt\s.*cannot be updated until every case runs cleanly/);
  expect(text).toMatch(/MISSING\ss-b.txt.*ORPHAN\ss-gone.txt/s);
  expect(text).toMatch(/To rerun one failure:\sregtest s-a.dat:1/);
  expect(await shown(project, ["--bail"])).toMatch(/with \d files? unchecked/);
  expect(await shown(project, ["--update"])).toMatch(/updated\ss-b.txt/);
});

inBrowser("a sweep shows its odd case, and the places of its rare values", async () => {
  const lineOf = (n) => (n === "7" ? 999 : 10 + ((n * n) % 29) * 3);
  const run = (n) => `{\n  op: ${n === "20" ? "sub" : "add"},\n  line: ${lineOf(n)},\n}`;
  const project = withStage(
    { run },
    {
      "s.dat": numbers(60).join("\n"),
      "s.txt": transcript(...numbers(60).map((n) => [n, "{\n  op: add,\n}"])),
    },
  );
  const text = await shown(project);
  expect(text).toMatch(/s.dat:21\sunlike the rest/);
  expect(text).toMatch(/unchecked: 16 values.*once: 999,? +s.dat:8/s);
});

inBrowser("a long message is shown whole", async () => {
  const message = `throw ${"word ".repeat(60)}end`;
  const { page } = await open(withStage({ run: upOrThrow }, { "s.dat": message }));
  expect(await page.innerText("article .label")).toBe(`threw: Error: ${message}`);
});

inBrowser("a case has its command line, and the commands name every path", async () => {
  const paths = numbers(25).map((n) => `${n}.in`);
  const files = Object.fromEntries(
    paths.flatMap((path) => [
      [path, "new\n"],
      [`${path}.out`, "old\n"],
    ]),
  );
  // A command line is for the folder in which its worker began.
  const stages = { s: { files: "*.in", golden: "{file}.out", command: "cat {file}" } };
  const config = `export default ${JSON.stringify({ stages })};`;
  const project = withWorkers({ "regtest.config.mjs": config, ...files });
  const { page, textsOf } = await open(project, paths);
  await page.keyboard.press("1");
  expect((await textsOf("#accept"))[0]).toContain(`regtest ${paths.join(" ")} --accept `);
  expect(await textsOf("#overview code")).toContain(`regtest ${paths.join(" ")} --update`);
  await page.locator(".command").first().click();
  expect(await page.evaluate("String(getSelection()).trim()")).toBe("cat 0.in");
});

const SEVERAL = {
  files: "*.in",
  golden: { asm: "{name}.s", bin: "{name}.bin", gen: "{name}.gen/" },
  run: (input) => ({ asm: "ld\n", bin: Uint8Array.of(0, input.length), gen: { "x.h": "new\n" } }),
};
const outputs = (name, asm, bin, header) => ({
  [`${name}.in`]: "x",
  [`${name}.s`]: asm,
  [`${name}.bin`]: bin,
  [`${name}.gen/x.h`]: header,
});
const OUTPUTS = {
  ...outputs("a", "load\n", "\0\x01", "new\n"),
  ...outputs("b", "load\n", "\0\x02", "new\n"),
  ...outputs("c", "ld\n", "\0\x01", "old\n"),
  "c.gen/gone.h": "gone\n",
  "d.in": "x",
};
const EDITED = {
  "up-a.dat": "one\nsay the long word\n???\n",
  "up-a.txt": transcript(
    ["one", "1"],
    ["print the long word", "SAY THE LONG WORD"],
    ["z", "Z"],
    ["0", "0"],
  ),
  "up-new.dat": "p\nq\n",
};
const up = { run: upOrThrow };
const shared = { files: "*.in", golden: "{name}.out", run: () => Uint8Array.of(0, 1) };

inBrowser.each([
  ["added, removed and reworded cases, and a new golden", { up }, EDITED],
  ["a protected stage", { up: { ...up, protected: true } }, EDITED],
  ["a moved case", { up }, MOVE],
  ["a move out of a file that throws", { up }, { ...MOVE, "up-a.dat": "x\nthrow\n" }],
  [
    "a move into a file that throws",
    { up },
    { ...MOVE, "up-b.dat": "z\ny\nthrow\n", "up-c.dat": "new\n" },
  ],
  [
    "a todo that moves into a file that throws",
    { up },
    { ...MOVE, "up-b.dat": "z\n# regtest: todo\ny\nthrow\n", "up-c.dat": "new\n" },
  ],
  [
    "exit statuses",
    { s: { files: "*.sh", golden: "{name}.out", command: "sh {file}" } },
    {
      "a.sh": "echo a; exit 1",
      "a.out": "a\n",
      "b.sh": "echo b",
      "b.out": "a\n",
      "c.sh": "exit 127",
    },
  ],
  ["several goldens", { s: SEVERAL }, OUTPUTS],
  ["several protected goldens", { s: { ...SEVERAL, protected: true } }, OUTPUTS],
  ["a golden that stages share", { o0: shared, o2: shared }, { "a.in": "x", "a.out": "\0\x02" }],
])("--accept writes as many cases as the page says, with %s", async (_, stages, files) => {
  const { page, textsOf } = await open(inProcess(files, { stages }));
  for (const button of await page.locator("#topics button").all()) await button.click();
  const boxes = await page.locator("#topics label:has(small) input").all();
  const choices = [
    ...boxes.map((box) => [box]),
    ...boxes.map((_, at) => boxes.toSpliced(at, 1)),
    boxes,
  ];
  const failedIn = (text) =>
    [...text.matchAll(/(\d+) cases? failed/g)].reduce((sum, [, count]) => sum + Number(count), 0);
  const before = await page.innerText("#overview");
  let total = 0;
  for (const choice of choices.filter(({ length }) => length > 0)) {
    await page.keyboard.press("0");
    for (const box of choice) await box.check();
    const [sentence, command] = await textsOf("#accepted, #accept");
    const { stdout } = await inProcess(files, { stages }).run(command.split(" ").slice(1));
    const written = failedIn(before) - failedIn(stdout);
    expect(sentence, stdout).toContain(` the ${written} case`);
    total += written;
  }
  expect(total).toBeGreaterThan(0);
});
