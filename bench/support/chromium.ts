import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { CannotRun } from "./cannot-run.ts";

/** Lends a page of a large desktop's size. */
export async function withPage<T>(use: (page: Page) => Promise<T>): Promise<T> {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) throw new CannotRun("it needs chromium on the PATH.");
  const args = ["--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 1200 } });
    page.setDefaultTimeout(120_000);
    return await use(page);
  } finally {
    await browser.close();
  }
}

/** Resolves once a frame has been painted in which the expression holds. The page's policy forbids waitForFunction. */
export async function paintedWith(page: Page, expression: string): Promise<void> {
  await page.evaluate(`new Promise((resolve, reject) => {
    const look = () => ((${expression}) ? setTimeout(resolve) : requestAnimationFrame(look));
    requestAnimationFrame(look);
    setTimeout(() => reject(new Error("The page never showed it.")), 60000);
  })`);
}
