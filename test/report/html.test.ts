// Tries the HTML report in a browser: filters, search, keys, folds and layout.

import { expect, test } from "vitest";
import { closeBrowserAtEnd, inBrowser, open } from "../support/browser.js";
import { inProcess, withStage } from "../support/in-process.js";
import { isInstalled, transcript } from "../support/project.js";

const NASTY = "</script><img src=x onerror=\"document.title='run'\"><!--";
const COUNT = 10_000;
if (!isInstalled("chromium"))
  console.warn("chromium is not on the PATH, so the HTML report is not tried in a browser.");
closeBrowserAtEnd();

const treeOf = (n, column, operator) =>
  `${n === 7 ? NASTY : `node ${n}`}\ncolumn: ${column}\n${"same\n".repeat(12)}op ${operator}`;

function sweep(count) {
  const inputs = Array.from({ length: count }, (_, n) => String(n));
  return withStage(
    { run: (n) => treeOf(Number(n), 5, n === "4242" ? "sub" : "add") },
    {
      "s.dat": inputs.join("\n"),
      "s.txt": transcript(...inputs.map((n) => [n, treeOf(Number(n), 4, "add")])),
    },
  );
}

const changed = (old, fresh) =>
  withStage(
    { files: "*.in", golden: "{name}.out", run: () => fresh },
    { "a.in": "x", "a.out": old },
  );

inBrowser(
  "the page filters, searches, folds and gives the command, by mouse or by keys",
  async () => {
    const project = sweep(COUNT);
    const { page, textsOf } = await open(project, [], { colorScheme: "light" });
    expect(project.read("report.html")).not.toContain("<img");

    // It opens at the odd one, and at an example of the sweep.
    expect(await textsOf("#count")).toEqual([
      "Showing one example of each change that repeats, and 1 of 10,000 failures that those changes do not fully explain. Press r to see every repeat.",
    ]);
    expect(await textsOf("article ins")).toEqual(["sub", "5"]);

    // However many have failed, only a screenful is drawn, and the odd one is first.
    await page.keyboard.press("r");
    expect(await textsOf("#count")).toEqual(["10,000 of 10,000 failures"]);
    expect((await textsOf("article")).length).toBeLessThan(100);
    expect(await textsOf("article:first-child :is(h2 b, del, ins)")).toEqual([
      "s.dat:4243",
      "4",
      "5",
      "add",
      "sub",
    ]);

    await page.keyboard.press("1");
    expect(await textsOf("#count, article ins")).toEqual(["1 of 10,000 failures", "sub"]);
    await page.keyboard.press("j");
    await page.keyboard.press("o");
    expect(await textsOf("article:focus tr")).toHaveLength(15);

    await page.keyboard.press("0");
    await page.getByLabel("column +1").check();
    expect(await textsOf("#accepted, #accept")).toEqual([
      expect.stringContaining("9,999 cases"),
      expect.stringMatching(/^regtest --accept \w{7}$/),
    ]);

    await page.keyboard.press("/");
    await page.keyboard.insertText("ONERROR");
    expect(await textsOf("article h2 b")).toEqual(["s.dat:8"]);
    expect(await textsOf("article td")).toContain(NASTY);

    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    const light = await background();
    await page.keyboard.press("Escape");
    await page.keyboard.press("t");
    expect(await background()).not.toBe(light);
    expect(await page.title()).toContain("1 failed");
  },
);

test("under --diff the page speaks of no failure and no output", async () => {
  const { stdout } = await inProcess({ "old/a": "x\n", "new/a": "y\n" }).run([
    "--diff",
    "old",
    "new",
    "--reporter",
    "html",
  ]);
  expect(stdout).not.toMatch(/fail|output/i);
});

test("a card is headed by the line of the edit that it shows, and names its file once", async () => {
  const files = {};
  for (let n = 0; n < 12; n++) {
    files[`old/${n}.txt`] = `first on\n${"same\n".repeat(9)}last up\n`;
    files[`new/${n}.txt`] = `first off\n${"same\n".repeat(9)}last down\n`;
  }
  const { run, read } = inProcess(files);
  await run(["--diff", "old", "new", "--reporter", "html=page.html"]);
  const dataOf = (id) => JSON.parse(read("page.html").match(`id="${id}">(.*)</script>`)[1]);
  const examples = dataOf("data").cases.filter(({ role }) => role === "example");
  expect(examples.map(({ place }) => place)).toEqual(["0.txt:1", "0.txt:11"]);
  expect(dataOf("diff-0")[0].golden).toBe("");
});

inBrowser(
  "a search finds whatever a case shows, and unfolds and highlights the match",
  async () => {
    const lines = `${"same\n".repeat(20)}${"-".repeat(500)}Needle${"-".repeat(500)}\n${"same\n".repeat(20)}`;
    const project = withStage(
      {
        files: "*.in",
        golden: "want/{name}.out",
        run: (input) => `${lines}${input.split("\n")[0]}\n`,
      },
      {
        "first.in": `load r1\n${"filler\n".repeat(400)}deep`,
        "want/first.out": `${lines}ld r1\n`,
        "second.in": "jump far",
        "want/second.out": `${lines}jump near\n`,
      },
    );
    const { id } = (await project.json()).changes.find(({ title }) => title.includes("far"));
    const { page, textsOf } = await open(project);
    const found = async (query) => {
      await page.fill("#search", query);
      return [await textsOf("article h2 b"), (await textsOf("article mark")).join("|")];
    };
    expect(await found("want/second.out")).toEqual([["second.in:1"], "want/second.out"]);
    expect(await found(id)).toEqual([["second.in:1"], id]);
    expect(await found(" first.in ")).toEqual([["first.in:1"], "first.in"]);
    expect(await found("jump ne")).toEqual([["second.in:1"], "jump |ne"]);
    expect((await found("needle"))[1]).toBe("Needle|Needle|Needle|Needle");
    expect(await found("(.*")).toEqual([[], ""]);

    await found("deep");
    const [box, match] = [
      await page.locator(".input").boundingBox(),
      await page.locator("mark").boundingBox(),
    ];
    expect(match.y + match.height).toBeLessThanOrEqual(box.y + box.height);
  },
);

inBrowser("a narrow window has one column, and carets stay under what they point at", async () => {
  const message = (name) => `${"let x = 1; ".repeat(9)}${name};\n${" ".repeat(99)}^^^\n`;
  const run = (input) => {
    if (input === "throws") throw new Error(`no such name\n${message("bad")}`);
    return input === "points" ? message("bad") : "three\nfour\n";
  };
  const project = withStage(
    { files: "*.in", golden: "{name}.out", run },
    {
      "a.in": "throws",
      "b.in": "points",
      "b.out": message("old"),
      "c.in": "",
      "c.out": "one\ntwo\n",
    },
  );
  const { page, textsOf } = await open(project, [], { viewport: { width: 390, height: 800 } });
  expect(await textsOf("article:last-child :is(.was, .is)")).toEqual([
    "one",
    "two",
    "three",
    "four",
  ]);
  expect(
    (await page.locator("article:last-child .is").first().boundingBox()).width,
  ).toBeGreaterThan(280);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);

  const leftsOf = async (query) => {
    await page.fill("#search", query);
    return page
      .locator("article mark")
      .evaluateAll((marks) => marks.map((mark) => mark.offsetLeft));
  };
  for (const width of [390, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    const [names, carets] = [await leftsOf("bad;"), await leftsOf("^^^")];
    expect(carets).toHaveLength(2);
    for (const [at, left] of carets.entries()) expect(Math.abs(left - names[at])).toBeLessThan(3);
  }
});

inBrowser("j and k go on from where the reader has scrolled to", async () => {
  const { page, textsOf } = await open(sweep(100));
  const scrollInto = (n) =>
    page
      .locator("article")
      .nth(n - 1)
      .evaluate((each) => scrollBy(0, each.getBoundingClientRect().top));
  await page.keyboard.press("r");
  for (const [n, key, place] of [
    [10, "j", "s.dat:11"],
    [20, "j", "s.dat:21"],
    [5, "k", "s.dat:5"],
  ]) {
    await scrollInto(n);
    await page.keyboard.press(key);
    expect(await textsOf("article:focus h2 b")).toEqual([place]);
  }
});

inBrowser("the filter is the same after Back and after a reload", async () => {
  const { page, textsOf } = await open(sweep(100));
  for (const key of ["r", "t", "1"]) await page.keyboard.press(key);
  await page.fill("#search", "node 42");
  const state = async () => [
    await textsOf("#count, #accept, article h2 b, label:has(:checked) span"),
    await page.inputValue("#search"),
    await page.evaluate("document.documentElement.style.colorScheme"),
  ];
  const before = await state();
  expect(before[0]).toContain("1 of 100 failures");
  await page.goto("about:blank");
  await page.goBack();
  expect(await state()).toEqual(before);
  await page.reload();
  expect(await state()).toEqual(before);
});

inBrowser("200,000 lines unfold", async () => {
  const lines = "same\n".repeat(200_000);
  const { page } = await open(changed(`${lines}old\n`, `${lines}new\n`));
  await page.keyboard.press("j");
  await page.keyboard.press("o");
  expect(await page.evaluate("document.querySelectorAll('tr').length")).toBe(200_001);
});

inBrowser("a fold keeps each emoji whole", async () => {
  const line = `a${"😀🇫🇷👍🏽".repeat(100)}b`;
  const { page, textsOf } = await open(changed(`${line}\nold\n`, `${line}\nnew\n`));
  const [folded] = await textsOf("td:has(button)");
  expect(folded).toMatch(/^a(😀|🇫🇷|👍🏽)+… \d+ characters …(😀|🇫🇷|👍🏽)+b$/u);
  await page.keyboard.press("j");
  await page.keyboard.press("o");
  expect(await textsOf("td")).toContain(line);
});

inBrowser.each([
  ["in one stretch", "a".repeat(60_000), "b".repeat(60_000)],
  ["in many places", "key: 1, ".repeat(7500), "key: 2, ".repeat(7500)],
])("60,000 characters that change %s are folded", async (_, old, fresh) => {
  const { page, textsOf } = await open(changed(`${old}.\n`, `${fresh}.\n`));
  expect((await page.locator("article").boundingBox()).height).toBeLessThan(1000);
  await page.keyboard.press("j");
  await page.keyboard.press("o");
  expect(await textsOf(".is")).toEqual([`${fresh}.`]);
});
