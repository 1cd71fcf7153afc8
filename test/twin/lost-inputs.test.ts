import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { misreading, silence, stuckProbe, toxic } from "../../src/simulator/incidents.ts";
import { daily, onOff } from "../../src/simulator/patterns.ts";
import { newAeratorState, stuckSince } from "../../src/twin/sensors/aerator.ts";
import { believable, newStoppageState } from "../../src/twin/sensors/stoppage.ts";
import { projectPath, scratchFolder } from "../support/cli.ts";
import { alertsIn, estimateAt, timeline, watch } from "../support/virtual.ts";

const scratch = scratchFolder();
const template = (name) => projectPath(`templates/${name}.yaml`);
const usual = { runIn: 3 * DAY, every: 5 * MINUTE };
const during = (at, hours) => ({ at: at * HOUR, lasts: hours * HOUR });

describe("the influent's flow", () => {
  const works = (...incidents) =>
    watch({
      ...usual,
      plantFile: template("continuous"),
      inputs: { flow: daily(500, 0.3) },
      duration: 38 * HOUR,
      incidents,
    });

  it("at zero is a sensor alert, and the day before stands in", async () => {
    const events = await works(misreading(during(28, 8), "flow", () => 0));
    expect(timeline(events)).toEqual(["sensor flow firing", "sensor flow resolved"]);
    expect(alertsIn(events)[0].message).toMatch(/reading zero/);
    expect(estimateAt(events, "load", 35.5).value / estimateAt(events, "load", 28).value).toBeCloseTo(1, 0.7);
  });

  it("is believed to stop where it often does", () => {
    const passed = (...stops) => {
      const hours = Array.from({ length: 120 }, (_, hour) => hour);
      const samples = hours.map((hour) => ({ time: hour * HOUR, value: stops.includes(hour) ? 0 : 500 }));
      return believable(newStoppageState(0), samples).flatMap(({ time, value }) => (value === 0 ? time / HOUR : []));
    };
    expect(passed(30, 31)).toEqual([]);
    expect(passed(3, 27, 51)).toEqual([3, 27, 51]);
    expect(passed(30, 54, 78, 102)).toEqual([78, 102]);
  });
});

describe("an aerator's switch", () => {
  const inputs = { flow: daily(250, 0.3), aerator: onOff(HOUR, HOUR) };
  const ditch = (hours, ...incidents) =>
    watch({ ...usual, plantFile: template("intermittent"), inputs, duration: hours * HOUR, incidents });
  const outage = (period) => ["flow", "aerator", "do", "nh4", "no3"].map((sensor) => silence(period, sensor));
  const blamed = (events) =>
    timeline(events).filter((alert) => alert.endsWith("firing") && !alert.startsWith("effluent"));

  it("that sticks at off is blamed itself, and the model runs alone meanwhile", async () => {
    const events = await ditch(37, stuckProbe(during(27.5, 6), "aerator"));
    expect(blamed(events)).toEqual(["sensor aerator firing"]);
    const states = events.flatMap(({ type, state }) => (type === "status" ? state : []));
    expect(states).toEqual(["learning", "tracking", "model-only", "tracking"]);
  });

  it("that sticks at on is blamed itself, and leaves no trace in the estimates", async () => {
    const events = await ditch(42, stuckProbe(during(26.5, 8), "aerator"));
    expect(blamed(events).filter((alert) => !alert.startsWith("aeration"))).toEqual(["sensor aerator firing"]);
    for (const name of ["mu_max_A", "load"])
      expect(estimateAt(events, name, 42).value / estimateAt(events, name, 26).value).toBeCloseTo(1, 0.7);
  });

  it("that is left on is believed again, after a load that took all the oxygen once", () => {
    const state = newAeratorState();
    const stuck = Array.from({ length: 24 }, (_, hour) => {
      const sample = (value) => [{ time: hour * HOUR, value }];
      const isOn = hour >= 8 || hour % 2 === 0;
      return stuckSince(state, sample(Number(isOn)), sample(isOn && hour !== 12 ? 2 : 0)) === undefined ? [] : hour;
    });
    expect(stuck.flat()).toEqual([13, 14, 15]);
  });

  it("that flips unheard, in a short outage, raises nothing", async () => {
    expect(blamed(await ditch(31, ...outage(during(27.85, 0.42))))).toEqual([]);
  });

  it("is not held at off through a long outage, and a poisoning after it is still found", async () => {
    const events = await ditch(42, ...outage(during(27.5, 9)), toxic(during(40, 2), 0.8));
    expect(blamed(events)).toEqual(["sensor all sensors firing", "toxicity nitrifiers firing"]);
    expect(alertsIn(events).find(({ kind }) => kind === "toxicity").hour).toBeGreaterThan(40);
  });
});

it("a batch whose start is not reported is passed over", async () => {
  const text = readFileSync(template("sequencing-batch"), "utf8")
    .replace("cycle:", "cycle:\n  startsOn: start")
    .replace("\nsensors:", '\nsensors:\n  start: { unit: "-", every: irregular, typical: 1 }');
  const plant = { plantFile: scratch.write("batch.yaml", text), slower: { start: 6 * HOUR }, inputs: {} };
  const events = await watch({ ...usual, ...plant, duration: 40 * HOUR, incidents: [silence(during(29, 2), "start")] });
  expect(timeline(events)).toEqual([]);
  expect(events.find(({ state }) => state === "model-only").message).toMatch(/until start says/);
  expect(estimateAt(events, "mu_max_A", 40).value / estimateAt(events, "mu_max_A", 29).value).toBeCloseTo(1, 1);
});
