import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { isInstalled, transcript } from "../support/project.js";

const NASTY = "</script><img src=x onerror=\"document.title='run'\"><!--";
const COUNT = 10_000;
const hasChromium = isInstalled("chromium");
if (!hasChromium)
  console.warn("chromium is not on the PATH, so the HTML report is not tried in a browser.");

const treeOf = (n, column, operator) =>
  `${n === 7 ? NASTY : `node ${n}`}\ncolumn: ${column}\n${"same\n".repeat(12)}op ${operator}`;

async function report() {
  const inputs = Array.from({ length: COUNT }, (_, n) => String(n));
  const { run, path, read } = inProcess(
    {
      "s.dat": inputs.join("\n"),
      "s.txt": transcript(...inputs.map((n) => [n, treeOf(Number(n), 4, "add")])),
    },
    { stages: { s: { run: (n) => treeOf(Number(n), 5, n === "4242" ? "sub" : "add") } } },
  );
  await run(["--reporter", "html=report.html"]);
  return { url: pathToFileURL(path("report.html")).href, text: read("report.html") };
}

test.runIf(hasChromium)(
  "the page filters, searches, folds and gives the command, by mouse or by keys",
  async () => {
    const { url, text } = await report();
    expect(text).not.toContain("<img");
    const { chromium } = await import("playwright-core");
    const browser = await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ colorScheme: "light" });
    const trouble = [];
    page
      .on("pageerror", (error) => trouble.push(error))
      .on("request", (request) => request.url() === url || trouble.push(request.url()));
    await page.goto(url);
    const textsOf = (selector) => page.locator(selector).allTextContents();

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
    expect([trouble, await page.title()]).toEqual([[], expect.stringContaining("1 failed")]);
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
  expect(dataOf("diff-0")[0].golden).toBe("its old text");
});
