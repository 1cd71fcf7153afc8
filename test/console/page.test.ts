import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { PROGRAM, scratchFolder, sludgetwin } from "../support/cli.ts";
import { describeInChromium, seriousFindings } from "./browser.ts";
import { minute, scriptedTwin } from "./scripted-twin.ts";

const scratch = scratchFolder();
const headline = (page, name) => page.getByRole("heading", { level: 1, name }).waitFor();
const card = (page, text) => page.getByRole("article").filter({ hasText: text }).innerText();

const MARKUP = "<script>document.body.remove()</script>";
const tracking = { type: "status", time: minute(0), state: "tracking", message: "" };
const growth = { type: "estimate", parameter: "mu_max_A", value: 0.77, low: 0.7, high: 0.9, unit: "1/d" };
const alert = { type: "alert", id: "a", kind: "sensor", severity: "warning", subject: "<script>", message: MARKUP };

it.each([
  [["cadmum"], "Did you mean cadmium?"],
  [["--speed", "fast"], "is no speed"],
  [["--port", "70000"], "is no port"],
])("demo %j is bad input", async (args, reason) => {
  expect(await sludgetwin("demo", ...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(reason) });
});

describeInChromium("the console's page", (open) => {
  it("follows the demo to its toxicity alert, and Ctrl-C leaves nothing behind", async () => {
    const temporary = scratch.path("demo");
    mkdirSync(temporary);
    const demo = spawn(process.execPath, [PROGRAM, "demo", "--port", "0", "--mqtt-port", "0", "--speed", "50000"], {
      env: { ...process.env, TMPDIR: temporary },
    });
    onTestFinished(() => void demo.kill("SIGKILL"));
    let printed = "";
    demo.stdout.on("data", (text) => {
      printed += text;
    });
    await expect.poll(() => printed, { timeout: 60_000 }).toMatch(/http:\S+\n/);
    const { page, errors } = await open(printed.match(/http:\S+/)[0]);

    await page.getByRole("region", { name: "Alerts" }).getByRole("heading", { name: "toxicity" }).waitFor();
    expect(await page.getByRole("article").first().innerText()).toMatch(/μmaxA[\s\S]*% of the healthy 0\.[89]/);
    expect(await card(page, "ammonium in reactor")).toMatch(/modelled [\d.]+ · [-\d.]+ in 2 h/);
    expect(await seriousFindings(page)).toEqual([]);
    expect(errors).toEqual([]);
    expect(printed).toContain("CRITICAL toxicity");

    expect(readdirSync(temporary)).toHaveLength(1);
    demo.kill("SIGINT");
    expect(await once(demo, "exit")).toEqual([0, null]);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it("keeps users' names as text, on a phone, in the dark and in the plant's time", async () => {
    const twin = await scriptedTwin();
    twin.store.history.count({ plant: "north", sensor: "<script>", reason: "no number", example: MARKUP }, 0);
    twin.emit("north", tracking, { ...alert, time: minute(30), state: "firing" });
    twin.emit("north", { type: "fit", time: minute(30), sensor: "<script>", measured: 1.5, modelled: 1.25 });
    const { page, errors } = await open(twin.url, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });

    await headline(page, "The sensor <script> cannot be trusted.");
    expect(await page.getByRole("status").innerText()).toContain("Warning since Mon 2 Mar, 09:30");
    expect(await card(page, "<script>")).toMatch(/1\.50 mg\/l\s+modelled 1\.25/);
    expect(await page.getByText(MARKUP).count()).toBe(2);
    expect(await page.locator("body script").count()).toBe(0);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    expect(await seriousFindings(page)).toEqual([]);
    expect(errors).toEqual([]);
  });

  it("switches plant by keyboard, withholds what is not identifiable, and puts the gravest alert first", async () => {
    const twin = await scriptedTwin();
    twin.emit("south", tracking, { ...growth, time: minute(0), identifiable: true });
    const { page } = await open(twin.url);
    await headline(page, "Waiting for readings.");
    await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowDown");
    await headline(page, "The plant is running normally.");
    expect(await card(page, "μmaxA")).toContain("0.77");

    const poisoned = { ...alert, id: "b", kind: "toxicity", severity: "critical", state: "firing", time: minute(15) };
    twin.emit("south", { ...growth, time: minute(15), identifiable: false }, poisoned);
    twin.emit("south", { ...alert, time: minute(30), state: "firing" });
    await page.getByText("more alert is open").waitFor();
    expect(await page.getByRole("status").innerText()).toContain("Something toxic");
    expect(await card(page, "μmaxA")).not.toMatch(/0\.\d/);
    expect(await seriousFindings(page)).toEqual([]);
  });

  it("marks a lost connection, and then shows what it missed", async () => {
    const twin = await scriptedTwin();
    twin.emit("north", tracking, { ...alert, time: minute(30), state: "firing" });
    const { page } = await open(twin.url);
    await headline(page, "cannot be trusted");
    await twin.stop();
    await headline(page, "The connection to the twin is lost.");
    twin.emit("north", { ...alert, time: minute(300), state: "resolved" }, { ...tracking, time: minute(600) });
    await twin.restart();
    await headline(page, "The plant is running normally.");
    expect(await page.getByRole("region", { name: "Alerts" }).innerText()).toContain("lasted 4 h 30 min");
  });
});
