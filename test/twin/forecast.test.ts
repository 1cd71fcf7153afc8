import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { newSurfactant, toxic } from "../../src/simulator/incidents.ts";
import { SCENARIOS } from "../../src/simulator/scenarios.ts";
import { continueSwitching } from "../../src/twin/reactor/rhythm.ts";
import { alertsIn, estimateAt, eventsOf, readingsOf, START, timeline, toldAs, watch } from "../support/virtual.ts";

describe("on a works with a daily load", async () => {
  const scenario = { ...SCENARIOS["hospital-a2"], duration: 4.5 * DAY, incidents: [toxic({ at: 4 * DAY }, 0.9)] };
  const readings = readingsOf(scenario);
  const events = await eventsOf(toldAs(scenario.plantFile), readings);
  const forecasts = (minutes) =>
    events.filter((e) => e.type === "forecast" && e.sensor === "do_1" && e.minutes === minutes);

  it("forecasts two hours ahead at every step, and a day ahead every hour", () => {
    const gaps = (list) => new Set(list.slice(1).map(({ hour }, i) => hour - list[i].hour));
    expect(gaps(forecasts(120))).toEqual(new Set([0.25]));
    expect(gaps(forecasts(1440))).toEqual(new Set([1]));
  });

  it.each([120, 720])("beats persistence %i minutes ahead, inside its bands, and knows that it does", (minutes) => {
    const measured = new Map(
      readings.filter(({ sensor }) => sensor === "do_1").map(({ time, value }) => [(time - START) / HOUR, value]),
    );
    const pairs = forecasts(minutes)
      .filter(({ hour }) => hour >= 48 && hour + minutes / 60 <= 96)
      .map((forecast) => ({
        ...forecast,
        now: measured.get(forecast.hour),
        outcome: measured.get(forecast.hour + minutes / 60),
      }));
    const error = (field) => Math.hypot(...pairs.map((pair) => pair[field] - pair.outcome));
    expect(error("value")).toBeLessThan(0.6 * error("now"));
    expect(
      pairs.filter(({ low, high, outcome }) => low <= outcome && outcome <= high).length / pairs.length,
    ).toBeGreaterThan(0.85);
    expect(pairs.at(-1).score).toBeLessThan(0.8);
  });

  it("warns of a limit before it is passed", () => {
    const warning = alertsIn(events).find(({ kind }) => kind === "effluent");
    const passed = readings.find(({ sensor, value }) => sensor === "nh4_2" && value > 4);
    expect(warning.hour).toBeGreaterThan(96);
    expect(warning.hour).toBeLessThan((passed.time - START) / HOUR - 1);
    expect(warning.message).toMatch(/forecast to pass/);
  });
});

it("carries an aerator's rhythm on from the middle of a spell", () => {
  const times = Array.from({ length: 200 }, (_, i) => i * MINUTE);
  const past = { times, values: times.map((time) => Number(time % (45 * MINUTE) < 15 * MINUTE)) };
  const future = continueSwitching(past, 199 * MINUTE, 260 * MINUTE);
  expect(future).toEqual({ times: [199, 225, 240, 270].map((minute) => minute * MINUTE), values: [0, 1, 0, 1] });
});

it("reports a new surfactant, and how long acclimatisation will take", async () => {
  // K_S1 is 150 × 4^exp(−days / 4), so it is within 10 % of its plateau after 10.7 days.
  const events = await watch({
    ...SCENARIOS.textile,
    duration: 18 * DAY,
    incidents: [newSurfactant(3 * DAY, { K_S1: 4, K_I: 0.3 })],
  });
  expect(timeline(events)[0]).toBe("acclimatisation sludge firing");
  expect(alertsIn(events)[0].hour - 72).toBeLessThan(12);
  const daily = events.filter(({ parameter }) => parameter === "days_until_acclimatised");
  const outlooks = daily
    .filter(({ hour }) => hour >= 10 * 24)
    .map((outlook) => ({ ...outlook, left: Math.max(0, 3 + 10.7 - outlook.hour / 24) }));
  const errorsOf = (some) => some.map(({ value, left }) => Math.abs(value - left)).sort((a, b) => a - b);
  expect(outlooks.filter(({ low, high, left }) => left < low || left > high)).toEqual([]);
  expect(errorsOf(outlooks)[outlooks.length >> 1]).toBeLessThan(2);
  expect(errorsOf(outlooks.filter(({ identifiable }) => identifiable)).at(-1)).toBeLessThan(2);
  const vague = daily.filter(({ low, high }) => high - low > 100);
  expect(new Set(vague.map(({ identifiable }) => identifiable))).toEqual(new Set([false]));
  expect(estimateAt(events, "acclimatisation", 11 * 24).value).toBeGreaterThan(60);
});
