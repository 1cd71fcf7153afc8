import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { clockTicks } from "../../src/dashboards/incident-report/clock-ticks.ts";
import { Digest } from "../../src/dashboards/incident-report/digest.ts";
import { incidentReport } from "../../src/dashboards/incident-report/page.ts";
import { isoTime, SECOND } from "../../src/plant/time.ts";
import { summaryOfRange } from "../../src/service/incidents/summary.ts";
import { describeInChromium, seriousFindings } from "../console/browser.ts";
import { ditchText } from "../service/ditch.ts";
import { csvRow, eventually } from "../service/running.ts";
import { PROGRAM, scratchFolder } from "../support/cli.ts";
import { at, modelAt, readingsBetween } from "./recorded.ts";

const { path, write } = scratchFolder();
const NAME = "<script>alert(1)</script>";
const plantFile = write("ditch.yaml", ditchText().replace("  no3:", `  "${NAME}":`));
const { plant } = modelAt(plantFile);

function reportOn(events, readings = []) {
  const digest = new Digest(plant);
  digest.add(events);
  digest.read(readings);
  return incidentReport(summaryOfRange("ditch", at(0), at(24), events), digest);
}

const status = (hour) => ({ type: "status", time: isoTime(at(hour)), state: "tracking", message: "Following." });

it("keeps a one-second spike in a small page", () => {
  const readings = Array.from({ length: 86_400 }, (_, i) => ({
    sensor: "do",
    time: at(0) + i * SECOND,
    value: i === 50_001 ? 9.5 : 2 + Math.sin(i),
    quality: "good",
  }));
  const page = reportOn([status(0), status(24)], readings);
  expect(page).toContain("do (reactor.S_O), from 1 to 9.5");
  expect(page.length).toBeLessThan(60_000);
});

it("puts ticks at round times of the plant's clock across a change to summer time", () => {
  const ticks = clockTicks(["2026-03-28T17:00Z", "2026-03-29T17:00Z"].map(Date.parse), "Europe/Brussels");
  expect(ticks.map(({ label }) => label).join(" ")).toBe("18:00 21:00 29 Mar 03:00 06:00 09:00 12:00 15:00 18:00");
  expect(isoTime(ticks[4].at)).toBe("2026-03-29T04:00:00Z");
});

describeInChromium("a report", (open) => {
  async function expectSound(url) {
    const { page, errors } = await open(url, { viewport: { width: 360, height: 700 } });
    expect(await page.locator("script").count()).toBe(0);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    const cutOff =
      "[...document.querySelectorAll('section > .table')].filter((e) => e.scrollWidth > e.clientWidth).length";
    expect(await page.evaluate(cutOff)).toBe(0);
    expect(await seriousFindings(page)).toEqual([]);
    expect(errors).toEqual([]);
    return (title) => page.locator("section", { has: page.getByRole("heading", { name: title }) }).innerText();
  }

  it("shows evidence, advice and actions, and what people typed as text", async () => {
    const time = isoTime(at(9));
    const about = {
      time,
      id: "a",
      kind: "toxicity",
      subject: "nitrifiers",
      severity: "critical",
      message: "Poisoned.",
    };
    const toxicity = { hit: [{ population: "nitrifiers", loss: 0.62 }], since: isoTime(at(8)), evidence: [NAME] };
    const outcome = { untreatedCod: 0, untreatedNitrogen: 0, daysToRecover: null, basinHours: null, actBy: null };
    const options = [
      { ...outcome, action: "calamity-basin", peakAmmonium: 1.234, basinHours: 9.5, actBy: isoTime(at(10)) },
      { ...outcome, action: "sludge-storage", peakAmmonium: 15.3 },
      { ...outcome, action: "bypass", peakAmmonium: 1.234, untreatedCod: 43.8, actBy: isoTime(at(10)) },
      { ...outcome, action: "none", peakAmmonium: 17 },
    ];
    const report = reportOn([
      status(0),
      { type: "alert", state: "firing", ...about, toxicity },
      { type: "advice", time, alert: "a", advised: "calamity-basin", ammoniumLimit: 4, options, assumptions: [NAME] },
      { type: "action", time, at: time, action: "shelve", alert: "a", minutes: 90, by: NAME, note: NAME },
    ]);
    const section = await expectSound(pathToFileURL(write("told.html", report)).href);
    expect(await section("Evidence")).toMatch(/nitrifiers had lost 62 %.*2024-03-01 08:00.*<script>/s);
    expect(await section("Advice")).toMatch(/ammonium, mg N\/l\s+1.23\s+15.3\s+1.23\s+17.*under 4 mg N\/l\s+10:00/s);
    expect(await section("actions")).toContain(
      `${NAME} shelved the toxicity alert on nitrifiers for 1 h 30 min. ${NAME}`,
    );
  });

  it("comes from a replayed CSV, as does a console with its incidents, and a sensor's name stays text", async () => {
    const rows = readingsBetween(6, 12).map((reading) => csvRow(reading).replace("no3", NAME));
    const csv = write("readings.csv", ["time,sensor,value,quality", ...rows].join("\n"));
    mkdirSync(path("tmp"));
    const child = spawn(
      process.execPath,
      [PROGRAM, "replay", plantFile, csv, "--html", path("csv.html"), "--console"],
      {
        env: { ...process.env, TMPDIR: path("tmp") },
      },
    );
    onTestFinished(() => child.kill("SIGKILL"));
    let said = "";
    child.stderr.on("data", (text) => {
      said += text;
    });
    await eventually(() => expect(said).toContain("until Ctrl-C"));

    const route = new URL("/api/v1/plants/ditch/incidents", /http\S+/.exec(said)[0]).href;
    const { incidents } = await (await fetch(route)).json();
    expect(incidents.map(({ title }) => title)).toEqual([`Sensor fault: ${NAME}`]);
    for (const url of [pathToFileURL(path("csv.html")).href, `${route}/${incidents[0].id}/report`]) {
      const section = await expectSound(url);
      expect(await section("Timeline")).toContain(`${NAME} has sent nothing`);
      expect(await section("Sensors")).toContain(`${NAME} (reactor.S_NO)`);
    }
    child.kill("SIGINT");
    expect([(await once(child, "close"))[0], readdirSync(path("tmp"))]).toEqual([0, []]);
  });
});
