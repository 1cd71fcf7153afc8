import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, it, onTestFinished } from "vitest";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

const args = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];

/** Tests in Chromium, which are given a way to open a page. Without it they skip, and in CI they fail. */
export function describeInChromium(name, body) {
  if (executablePath) describe(name, () => body(pageOpener()));
  else if (process.env.CI)
    it(name, () => {
      throw new Error("CI needs chromium on the PATH.");
    });
  else it.skip(`${name} (skipped: no chromium on the PATH)`, () => {});
}

function pageOpener() {
  let browser = null;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());
  return async (url, options = {}) => {
    const page = await browser.newPage(options);
    const errors = [];
    onTestFinished(() => page.close());
    page.setDefaultTimeout(150_000);
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(url);
    return { page, errors };
  };
}

export async function seriousFindings(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

export const region = (page, name) => page.getByRole("region", { name });
export const card = (page, text) => page.getByRole("article").filter({ hasText: text }).innerText();
