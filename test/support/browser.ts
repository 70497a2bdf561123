// Opens a run's HTML report in Chromium.

import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { isInstalled } from "./project.js";

export const inBrowser = test.runIf(isInstalled("chromium"));

let browser: Browser | undefined;
export function closeBrowserAtEnd() {
  afterAll(async () => {
    await browser?.close();
    browser = undefined;
  });
}

/** Writes a run's page and opens it. The test fails if the page throws or asks for another file. */
export async function open({ run, path }, args = [], options = {}) {
  await run([...args, "--reporter", "html=report.html"]);
  const url = pathToFileURL(path("report.html")).href;
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser ??= await (await import("playwright-core")).chromium.launch({ executablePath });
  const page = await browser.newPage(options);
  const trouble = [];
  page
    .on("pageerror", (error) => trouble.push(error))
    .on("request", (request) => request.url() === url || trouble.push(request.url()));
  onTestFinished(() => page.close().then(() => expect(trouble).toEqual([])));
  await page.goto(url);
  return { page, textsOf: (selector) => page.locator(selector).allTextContents() };
}
