import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { PROGRAM, scratchFolder, sludgetwin } from "../support/cli.ts";
import { card, describeInChromium, region, seriousFindings } from "./browser.ts";

const scratch = scratchFolder();

it.each([
  [["cadmum"], "Did you mean cadmium?"],
  [["--speed", "fast"], "is no speed"],
  [["--port", "70000"], "is no port"],
])("demo %j is bad input", async (args, reason) => {
  expect(await sludgetwin("demo", ...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(reason) });
});

describeInChromium("the demo", (open) => {
  it("raises an alarm, which is acknowledged, tried against and replayed, and Ctrl-C leaves nothing behind", async () => {
    const temporary = scratch.path("demo");
    mkdirSync(temporary);
    const demo = spawn(process.execPath, [PROGRAM, "demo", "--port", "0", "--mqtt-port", "0", "--speed", "30000"], {
      env: { ...process.env, TMPDIR: temporary },
    });
    onTestFinished(() => void demo.kill("SIGKILL"));
    let printed = "";
    demo.stdout.on("data", (text) => {
      printed += text;
    });
    await expect.poll(() => printed, { timeout: 60_000 }).toMatch(/http:\S+\n/);
    const { page, errors } = await open(printed.match(/http:\S+/)[0]);
    const visit = (name) => page.getByRole("link", { name }).click();

    // An alarm that is over by then still waits for this.
    await region(page, "Alarms")
      .getByRole("listitem")
      .filter({ hasText: "Toxicity" })
      .getByRole("button", { name: "Acknowledge" })
      .press("Enter");
    await region(page, "Journal").getByText("operator acknowledged the toxicity alarm.").waitFor();
    expect(await card(page, "μmaxA")).toMatch(/% of the healthy 0\.[89]/);
    expect(await card(page, "ammonium in reactor")).toMatch(/modelled [\d.]+ · forecast [-\d.]+ in 2\sh/);
    expect(printed).toContain("CRITICAL toxicity");

    await visit("What if");
    await page.getByRole("slider", { name: "Air" }).fill("0");
    await page.getByRole("button", { name: "Work it out" }).click();
    const peak = async (title) => Number((await card(page, title)).match(/([\d.]+) mg N\/l/)[1]);
    expect(await peak("Air at 0 %")).toBeGreaterThan(await peak("No change"));
    expect(await card(page, "Oxygen in reactor")).toMatch(/0\.\d+ to [\d.]+ mg\/l\s+against [\d.]+ to [\d.]+ without/);
    expect(await seriousFindings(page)).toEqual([]);

    await visit("Incidents");
    await visit("Replay");
    await page.getByRole("status").getByText("Something toxic").waitFor();
    expect(await region(page, "Alarms").innerText()).toMatch(/Toxicity[\s\S]*New/);
    expect(await page.getByRole("button", { name: "Acknowledge" }).count()).toBe(0);
    await page.getByRole("slider", { name: "Moment" }).press("Home");
    await region(page, "Alarms").getByText("No alarms.").waitFor();
    expect(await card(page, "μmaxA")).toMatch(/(9\d|10\d) % of the healthy/);
    await page.getByRole("combobox", { name: "Speed" }).selectOption({ label: "4\u00a0h a second" });
    await page.getByRole("button", { name: "Play" }).click();
    await region(page, "Journal").getByText("Something toxic").waitFor();
    expect(await seriousFindings(page)).toEqual([]);
    for (const name of ["Report", "Export"])
      expect((await fetch(await page.getByRole("link", { name }).getAttribute("href"))).status).toBe(200);
    expect(errors).toEqual([]);

    expect(readdirSync(temporary)).toHaveLength(1);
    demo.kill("SIGINT");
    expect(await once(demo, "exit")).toEqual([0, null]);
    expect(readdirSync(temporary)).toEqual([]);
  });
});
