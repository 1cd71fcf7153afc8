import { from, lastValueFrom, toArray } from "rxjs";
import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { newPlantState, watchPlant } from "../../src/service/plant-twin.ts";
import { toxic } from "../../src/simulator/incidents.ts";
import { SCENARIOS } from "../../src/simulator/scenarios.ts";
import { scratchFolder } from "../support/cli.ts";
import { eventsOf, readingsOf, START, timeline, toldAs } from "../support/virtual.ts";

const scratch = scratchFolder();
const model = toldAs(SCENARIOS.cadmium.plantFile);
const readings = readingsOf({ ...SCENARIOS.cadmium, duration: 29 * HOUR, incidents: [toxic({ at: 26 * HOUR }, 0.9)] });
const until = (hours) => readings.filter(({ time }) => time <= START + hours * HOUR);
const run = (entries, state = newPlantState(), plant = model) =>
  lastValueFrom(from(entries).pipe(watchPlant(plant, state), toArray()));
const whole = run(readings);

describe("the twin is a function of its log", () => {
  it("half the log gives the first half of the events, in time order", async () => {
    const [all, half] = [await whole, await run(until(14))];
    expect(half.length).toBeGreaterThan(500);
    expect(half).toEqual(all.slice(0, half.length));
    expect(all.map(({ time }) => time)).toEqual(all.map(({ time }) => time).sort());
  });

  it("starting from a checkpoint equals never having stopped, also in the middle of an incident", async () => {
    const events = [];
    let state = newPlantState();
    for (let at = 0; at < readings.length; at += 301) {
      events.push(...(await run(readings.slice(at, at + 301), state)));
      state = structuredClone(state);
    }
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing"]);
    expect(events).toEqual(await whole);
  });

  it("also with a rival model, and an input that comes late", async () => {
    const rivalled = toldAs(
      SCENARIOS.cadmium.plantFile,
      (text) => `${text}structure: { rivals: { slow: { parameters: { K_NH: 0.4 mg/l } } } }`,
    );
    const delay = ({ sensor, time }) => time + (sensor === "aerator" ? 20 * MINUTE : 0);
    const entries = until(3).toSorted((a, b) => delay(a) - delay(b));
    const unbroken = newPlantState();
    await run(entries, unbroken, rivalled);
    let resumed = newPlantState();
    for (let at = 0; at < entries.length; at += 40) {
      await run(entries.slice(at, at + 40), resumed, rivalled);
      resumed = structuredClone(resumed);
    }
    expect(resumed.twin.structure.contest.evidence.slow).not.toBe(0);
    expect(resumed).toEqual(unbroken);
  });

  it("the order of arrival within the wait, and duplicates, change nothing", async () => {
    const jumbled = until(5).toSorted((a, b) => a.time - b.time || b.sensor.localeCompare(a.sensor));
    expect(await run(jumbled.flatMap((reading) => [reading, reading]))).toEqual(await run(until(5)));
  });

  it("one device whose clock is years ahead does not move the plant's time", async () => {
    const stray = { sensor: "nh4", time: START + 3000 * DAY, value: 1, quality: "good" };
    expect(await run(until(5).toSpliced(100, 0, stray))).toEqual(await run(until(5)));
  });

  it("a link that is down is one alert, and the twin starts afresh after a long gap", async () => {
    const later = until(3).map((reading) => ({ ...reading, time: reading.time + 400 * DAY }));
    const events = await eventsOf(model, [...until(3), ...later]);
    expect(timeline(events)).toEqual(["sensor all sensors firing", "sensor all sensors resolved"]);
    expect(events.filter(({ hour }) => hour > 3 * 24 && hour < 400 * 24)).toEqual([]);
  });
});

describe("a laboratory result that comes hours late", () => {
  const plant = toldAs(SCENARIOS.textile.plantFile);
  const batch = readingsOf({ ...SCENARIOS.textile, duration: 10 * HOUR, slower: { feed_cod: DAY, nio: HOUR } });
  const isEarlyResult = ({ sensor, time }) => sensor === "nio" && time <= START + 4 * HOUR;
  const online = batch.filter(({ sensor }) => sensor !== "nio");
  const last = async (entries) =>
    (await run(entries, newPlantState(), plant)).findLast(({ parameter }) => parameter === "K_S1");

  it("counts at its sampling time", async () => {
    const at = online.findIndex(({ time }) => time > START + 9 * HOUR);
    const onTime = await last(batch.filter((reading) => reading.sensor !== "nio" || isEarlyResult(reading)));
    const late = await last(online.toSpliced(at, 0, ...batch.filter(isEarlyResult)));
    const never = await last(online);
    expect(late.value / onTime.value).toBeCloseTo(1, 1);
    expect(late.high / late.low).toBeLessThan(0.95 * (never.high / never.low));
  });
});

it("takes a probe that reads every second by the minute", async () => {
  const fast = readingsOf({ ...SCENARIOS.cadmium, runIn: 0, duration: 2 * HOUR, every: 1000, incidents: [] });
  const state = newPlantState();
  const events = await run(fast, state);
  expect(Math.max(...state.twin.track.horizon.records.map(({ observed }) => observed.length))).toBe(15 + 3 + 3);
  expect(events.findLast(({ parameter }) => parameter === "reactor.kLa").value / 270).toBeCloseTo(1, 1);
});

describe("a parameter", () => {
  it("of which the data says nothing holds still, and is marked not identifiable", async () => {
    const blind = toldAs(SCENARIOS.cadmium.plantFile, (text) =>
      text.replace("track: [mu_max_A]", "track: [mu_max_A, f_P]").replace(/measures: [\w.]+, /g, ""),
    );
    const estimates = (await run(until(6), newPlantState(), blind)).filter(({ parameter }) => parameter === "mu_max_A");
    expect(new Set(estimates.map(({ value, identifiable }) => `${value} ${identifiable}`))).toEqual(
      new Set(["0.94 false"]),
    );
    expect((await whole).findLast(({ parameter }) => parameter === "mu_max_A").identifiable).toBe(true);
  });
});

it("when a solve fails, the twin says so, runs on the model alone, and recovers", async () => {
  // The sensor's quantity has no value once the input falls under 1, while the state itself stays sound.
  scratch.write(
    "model.yaml",
    `title: decay
components: { S: { unit: mg/l } }
parameters: { k: { value: 2, unit: 1/d, bounds: [0, 20] }, gain: { value: 2, unit: "-", bounds: [0, 9] } }
processes: { decay: { rate: k * S, stoichiometry: { S: -1 } } }
outputs: { seen: { unit: mg/l, value: S * sqrt(gain - 1) } }`,
  );
  const plant = toldAs(
    scratch.write(
      "plant.yaml",
      `name: tank
model: model.yaml
parameters: { gain: gain }
tanks: [{ name: tank, volume: 1 m3 }]
influent: { flow: 1 m3/d, S: 9 mg/l }
sensors: { gain: { unit: "-" }, probe: { unit: mg/l, measures: tank.seen } }
track: [k]`,
    ),
  );
  const log = Array.from({ length: 24 }, (_, i) => [
    { sensor: "gain", time: START + i * 15 * MINUTE, value: i === 10 ? 0 : 2, quality: "good" },
    { sensor: "probe", time: START + i * 15 * MINUTE, value: 3 + 0.01 * Math.sin(i), quality: "good" },
  ]).flat();
  const events = await eventsOf(plant, log);
  const statuses = events.filter(({ type }) => type === "status");
  expect(statuses.map(({ state }) => state)).toEqual(["learning", "model-only", "learning"]);
  expect(statuses[1].message).toMatch(/runs alone/);
  const estimates = events.filter(({ parameter }) => parameter === "k");
  expect(estimates).toHaveLength(24);
  expect(estimates.at(-1).value).toBeCloseTo(2, 0);
  expect(events.flatMap(Object.values).filter(Number.isNaN)).toEqual([]);
});
