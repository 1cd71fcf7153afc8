import { beforeAll, describe, expect, it } from "vitest";
import { acclimatisationReport } from "../../src/dashboards/plan-report/acclimatisation.ts";
import { pageOf } from "../../src/dashboards/plan-report/page.ts";
import { DAY, MINUTE } from "../../src/plant/time.ts";
import { replayedRecord, storedRecord } from "../../src/service/planning-record.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { ResumableTwin } from "../../src/service/workers/resumable-twin.ts";
import { planAcclimatisation } from "../../src/twin/planning/acclimatisation-plan.ts";
import { constantIn, plateausOf } from "../../src/twin/planning/acclimatising-model.ts";
import { DosedPlant } from "../../src/twin/planning/dosed-plant.ts";
import { newestEpisode } from "../../src/twin/planning/episodes.ts";
import { fitHistory } from "../../src/twin/planning/history-fit.ts";
import { type StartingPoint, startFromTwin, type TrackRecord } from "../../src/twin/planning/starting-point.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { edited, fed, load } from "./plants.ts";

const { path, write } = scratchFolder();
const TWIN_FILE = projectPath("examples/textile/plant.yaml");
const twin = load(edited({}, TWIN_FILE));

/** A sludge that is unlike the model's defaults. */
const TRUTH = {
  "parameters.a": "5e-6 l/(mg·min)",
  "parameters.b": "90 mg/l",
  "parameters.c": "3e-4 1/min",
  "parameters.d": "18 mg/l",
  "parameters.K_S1_0": "400 mg/l",
  "parameters.K_S1_acc_max": "330 mg/l",
  "parameters.K_I_0": "25 mg/l",
  "parameters.K_I_acc_max": "110 mg/l",
};
const probes = ["K_S1", "K_I", "X_H"].map((name) => [`sensors.${name}`, { measures: `reactor.${name}`, unit: "mg/l" }]);
const watched = (changes = {}) => write("truth.yaml", edited({ ...TRUTH, ...Object.fromEntries(probes), ...changes }));
const sighting = (time, K_S1, K_I) => ({
  time,
  K_S1: { value: K_S1, deviation: 0.01 * K_S1 },
  K_I: { value: K_I, deviation: 0.01 * K_I },
});

it("finds a, b, c, d and the plateaus in a history of varied feeds", () => {
  const doses = Array.from({ length: 20 }, (_, day) => [150, 700, 60, 60, 400][day % 5]);
  const moments = fed(watched(), doses);
  const episode = moments
    .filter((_, hour) => hour % 24 === 23)
    .map(({ time, truth }) => sighting(time, truth.K_S1, truth.K_I));
  const feeds = { times: doses.map((_, day) => moments[0].time + day * DAY), values: doses };
  const fit = fitHistory(twin.model, episode, new Map([["feed_cod", feeds]]));
  const truths = [5e-6, 90, 3e-4, 18, 70, 135];
  for (const [j, { name, value, low, high }] of fit.constants.entries()) {
    expect(Math.abs(Math.log(value / truths[j])), name).toBeLessThan(name.endsWith("plateau") ? 0.02 : 0.3);
    expect([low < truths[j], high > truths[j]], name).toEqual([true, true]);
  }
});

it("fits the newest surfactant that has a week of history", () => {
  const days = (count, from) => Array.from({ length: count }, (_, i) => sighting(from + i, 500 * 0.8 ** i, 20 + 9 * i));
  expect(newestEpisode([...days(9, 0), ...days(8, 9)])).toEqual(days(8, 9));
  expect(newestEpisode([...days(9, 0), ...days(3, 9)])).toEqual(days(9, 0));
  expect(newestEpisode(days(6, 0))).toBeUndefined();
});

describe("a plan from a running twin", () => {
  const DAYS = 8;
  const LATER = new Array(12).fill(120);
  const moments = fed(
    watched({ "parameters.a": "1.1e-5 l/(mg·min)" }),
    [...Array.from({ length: DAYS }, (_, day) => [500, 420, 580][day % 3]), ...LATER],
    30 * MINUTE,
  );
  // The twin stops in the middle of its last cycle.
  const end = moments[0].time + DAYS * DAY;
  const readings = moments
    .flatMap((moment) => moment.readings)
    .filter(({ sensor, time }) => twin.own.plant.sensors.has(sensor) && time < end - DAY / 4);
  const trueAt = (time) => moments.findLast((moment) => moment.time < time).truth;
  let record: TrackRecord;
  let start: StartingPoint;

  beforeAll(async () => {
    const store = claimStore(path("data"));
    store.sqlite.atomically(() => readings.map((reading) => store.log.append("textile", reading)));
    const running = new ResumableTwin(twin.own);
    for (let taken = 0; taken < readings.length; ) {
      const { events, snapshot, taken: more } = running.advance(readings.slice(taken));
      taken += more;
      if (snapshot) await store.results.commit("textile", events, { ...snapshot, offset: taken });
    }
    record = await storedRecord(twin.own, path("data"));
    store.close();
    start = startFromTwin(twin.own, twin.model, record, false);
  });

  it("starts with the next cycle, from the sludge as it will be then", () => {
    expect(start.time).toBe(end);
    const { K_S1, K_I, biomass } = new DosedPlant(start.model, start.contents).opening();
    const truth = trueAt(end);
    for (const ratio of [K_S1.value / truth.K_S1, K_I.value / truth.K_I, biomass.value / truth.X_H])
      expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
  });

  it("foresees the plant with under half the error of the model's own constants", () => {
    const truth = trueAt(end + LATER.length * DAY);
    const plan = planAcclimatisation(start, twin.planning, LATER);
    for (const name of ["K_S1", "K_I"]) {
      const error = Math.abs(plan.outcome.course.at(-1)[name].value - truth[name]);
      expect(error, name).toBeLessThan(Math.abs(plateausOf(twin.model)[name] - truth[name]) / 2);
    }
    expect(pageOf(acclimatisationReport(plan))).toContain("K_I in the twin&#39;s history");
  });

  it("begins again for a new surfactant, with the fitted constants", () => {
    const anew = startFromTwin(twin.own, twin.model, record, true);
    expect(new DosedPlant(anew.model, anew.contents).opening().K_S1.value).toBeGreaterThan(250);
    expect(constantIn(anew.model, "c")).toBe(constantIn(start.model, "c"));
  });

  it("takes only K_S1 and K_I from the twin of another plant file", () => {
    const other = load(edited({ track: ["K_S2", "K_I"] }, TWIN_FILE));
    const { contents, notes } = startFromTwin(other.own, other.model, record, false);
    expect([...contents.keys()]).toEqual(["K_S1", "K_I"]);
    expect(notes[0]).toMatch(/another plant file/);
  });

  it("uses the plant file's constants after a short recording", async () => {
    const short = await replayedRecord(twin.own, [readings.filter(({ time }) => time < moments[0].time + DAY / 2)]);
    const { fit, notes, time } = startFromTwin(twin.own, twin.model, short, false);
    expect([fit, notes, time]).toEqual([undefined, [expect.stringMatching(/not fitted/)], moments[0].time + DAY]);
  });

  it("is what the command gives with --data", async () => {
    const flags = ["--data", path("data"), "--schedule", "0.12", "--json"];
    const { stdout } = await sludgetwin("plan", "acclimatisation", TWIN_FILE, ...flags);
    expect(JSON.parse(stdout)).toMatchObject({ starts: "2025-01-14T00:00:00Z", constants: start.fit.constants });
  });
});
