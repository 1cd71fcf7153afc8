import { beforeAll, expect, it } from "vitest";
import { ReplaySummary } from "../../src/cli/replay-summary.ts";
import { HOUR, isoTime } from "../../src/plant/time.ts";
import { readIncidentFile } from "../../src/service/incidents/file-reader.ts";
import { incidentFile } from "../../src/service/incidents/file-writer.ts";
import { inHindsight } from "../../src/service/incidents/hindsight.ts";
import { reportOf } from "../../src/service/incidents/report.ts";
import { creolineFor, SCENARIOS } from "../../src/simulator/scenarios.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { at, modelAt, newestEpisode, replayed, runThrough, storeAt } from "./recorded.ts";

const { path, write } = scratchFolder();
const store = storeAt(path("data"));
const scenario = {
  ...SCENARIOS["hospital-8h"],
  duration: 11.25 * HOUR,
  incidents: [creolineFor(4 * HOUR, 4.9 * HOUR)],
};
const model = modelAt(scenario.plantFile);
let episode = null;
let alarm = 0;

// From here on the incident is known only through its file.
beforeAll(async () => {
  const readings = [...runVirtualPlant(scenario, { seed: 1, start: at(0) })].flatMap((moment) => moment.readings);
  await runThrough(store, scenario.plantFile, readings);
  episode = await readIncidentFile(write("sent.incident", await incidentFile(newestEpisode(store, model.plant.name))));
  alarm = Date.parse(episode.summary.start);
});

it("replays respirograms and advice exactly, and tells of them in the summary and the report", async () => {
  const { events } = await replayed(episode);
  expect(JSON.stringify(events)).toBe(JSON.stringify(episode.events));
  const summary = new ReplaySummary(model.plant);
  summary.add(events);
  expect(summary.text("")).toMatch(/divert to the calamity basin.* if nothing is done.*\d+ calibration\(s\).*stBOD/s);
  expect(await reportOf(episode)).toMatch(/Protective options.*Calibrations, from their injection/s);
});

it("finds that diverting at the alarm would have helped, for as long as the respirometer saw the load", async () => {
  const { change, loadFrom, answer } = await inHindsight(episode, [model], { at: alarm + 60_000 });
  const { outcomes, assumptions } = answer;
  expect([change.divert, loadFrom]).toEqual(["calamity-basin", "respirometer"]);
  expect(assumptions.join()).not.toContain("operator");
  expect(change.loadHours).toBeGreaterThanOrEqual(4);
  expect(change.loadHours).toBeLessThan(6.5);
  expect(outcomes.changed.peakAmmonium).toBeLessThan(outcomes.unchanged.peakAmmonium / 2);
});

it("takes an operator's later word for the load's length", async () => {
  const said = { type: "action", action: "expect-load", time: isoTime(at(11)), minutes: 240 };
  const told = await inHindsight({ ...episode, events: [...episode.events, said] }, [model], { at: alarm + 60_000 });
  expect([told.loadFrom, told.change.loadHours]).toEqual(["operator", 4]);
});

it("knows of no load before the alarm, and of no time outside the record", async () => {
  const { stdout } = await sludgetwin("incidents", "what-if", path("sent.incident"), "--at", isoTime(at(1)), "--json");
  expect(JSON.parse(stdout)).toMatchObject({
    change: { divert: "calamity-basin", hours: 8 },
    loadFrom: null,
    outcomes: { changed: { peakAmmonium: expect.any(Number) } },
    assumptions: expect.arrayContaining(["The sludge keeps its present rates."]),
  });
  await expect(inHindsight(episode, [model], { at: at(30) })).rejects.toThrow(/--at must lie in the record/);
});
