import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import {
  misreading,
  overload,
  probeOffset,
  rain,
  silence,
  stuckProbe,
  toxic,
  weakBlower,
} from "../../src/simulator/incidents.ts";
import { daily } from "../../src/simulator/patterns.ts";
import { SCENARIOS } from "../../src/simulator/scenarios.ts";
import { projectPath, scratchFolder } from "../support/cli.ts";
import { alertsIn, estimateAt, eventsOf, readingsOf, timeline, toldAs, watch } from "../support/virtual.ts";

const scratch = scratchFolder();
const AT = 28;
const period = { at: AT * HOUR, lasts: 6 * HOUR };
const reactor = (hours, ...incidents) => ({ ...SCENARIOS.cadmium, duration: hours * HOUR, incidents });

describe("toxicity", () => {
  it("is raised once, within the hour, and resolved once, with the same id", async () => {
    const events = await watch(reactor(62, toxic(period, 0.9)));
    const [raised, resolved] = alertsIn(events);
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing", "toxicity nitrifiers resolved"]);
    expect(raised.hour - AT).toBeGreaterThan(0);
    expect(raised.hour - AT).toBeLessThanOrEqual(1);
    expect(resolved.hour).toBeGreaterThan(AT + 6);
    expect(resolved.id).toBe(raised.id);
    const poisoned = estimateAt(events, "mu_max_A", AT + 5);
    expect(poisoned.value).toBeCloseTo(0.094, 1);
    expect(poisoned.healthy).toBeCloseTo(0.94, 1);
  });

  it("is followed through its recovery without lag", async () => {
    const events = await watch(reactor(58, toxic(period, 0.9)));
    const truth = 0.94 * (1 - 0.9 * Math.exp(-(58 - AT - 6) / 8));
    expect(Math.abs(estimateAt(events, "mu_max_A", 58).value / truth - 1)).toBeLessThan(0.06);
  });

  it("does not get a probe blamed as well", async () => {
    const scenario = reactor(42, toxic({ at: 36 * HOUR }, 0.92));
    const events = await eventsOf(toldAs(scenario.plantFile), readingsOf(scenario, 3));
    const { measured, modelled } = events.findLast(({ type, sensor }) => type === "fit" && sensor === "nh4");
    expect(Math.abs(measured - modelled)).toBeLessThan(0.25);
  });

  it("is judged against the plant's own level, not the plant file's", async () => {
    const optimistic = (text) => text.replace("mu_max_A: 0.94", "mu_max_A: 1.6").replace("kLa: 270", "kLa: 200");
    const events = await watch(reactor(36), optimistic);
    expect(timeline(events)).toEqual([]);
    expect(estimateAt(events, "mu_max_A", 36).value).toBeCloseTo(0.94, 1);
    expect(estimateAt(events, "reactor.kLa", 36).value / 270).toBeCloseTo(1, 1);
  });

  it("is found without a nitrate probe, whose absence leaves no trace of the first guess", async () => {
    const blind = (text) =>
      text.replace(/measures: reactor.S_NO, /, "").replace("track:", "limits: { reactor.S_NO: 10 mg/l }\ntrack:");
    const events = await watch(reactor(30, toxic(period, 0.9)), blind);
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing"]);
  });

  it("is found when it creeps, because the healthy level does not follow it down", async () => {
    const creep = (usual, elapsed) => usual * (1 - (0.15 * Math.max(0, elapsed - period.at)) / DAY);
    const events = await watch(reactor(96, { ...period, about: "", dials: { mu_max_A: creep } }));
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing"]);
  });
});

describe("what is not toxicity", () => {
  it("an overload is tracked as load", async () => {
    const events = await watch(reactor(40, overload(period, 1.7)));
    expect(timeline(events)).toEqual([]);
    expect(estimateAt(events, "load", AT + 4).value / 1.7).toBeCloseTo(1, 1);
  });

  it("a weak blower is an aeration alert", async () => {
    expect(timeline(await watch(reactor(40, weakBlower(period, 0.4))))).toEqual([
      "aeration blowers firing",
      "aeration blowers resolved",
    ]);
  });

  const drift = {
    ...period,
    lasts: undefined,
    about: "",
    faults: { nh4: (reading) => reading + 0.004 * drift.count++ },
    count: 0,
  };
  it.each([
    ["sticks", stuckProbe(period, "nh4"), /stuck/, ["firing", "resolved"]],
    ["jumps", probeOffset(period, "nh4", 3), /reads 3 mg\/l too high/, ["firing", "resolved"]],
    ["falls silent", silence(period, "nh4"), /sent nothing/, ["firing", "resolved"]],
    ["drifts", drift, /too high/, ["firing"]],
  ])("a probe that %s is a sensor alert, and the twin's value stands in", async (_, incident, message, states) => {
    const events = await watch(reactor(incident === drift ? 60 : 40, incident));
    expect(timeline(events)).toEqual(states.map((state) => `sensor nh4 ${state}`));
    const [raised] = alertsIn(events);
    expect(raised.message).toMatch(message);
    const during = events.filter(
      (event) => event.type === "fit" && event.sensor === "nh4" && event.hour >= raised.hour,
    );
    expect(Math.max(...during.map(({ modelled }) => modelled))).toBeLessThan(1.6);
  });

  it("a fouling oxygen probe is a sensor alert, and neither the blower nor the sludge is blamed", async () => {
    const fouling = misreading({ at: period.at }, "do", (value, age) => value * (1 - (0.02 * age) / HOUR));
    const events = await watch(reactor(48, fouling));
    expect(timeline(events)).toEqual(["sensor do firing"]);
    expect(estimateAt(events, "mu_max_A", 48).value).toBeCloseTo(0.94, 1);
  });

  it("an ammonium probe that drifts is no poisoning, also where the air never stops", async () => {
    const plant = { plantFile: projectPath("examples/tutorial/plant.yaml"), runIn: 3 * DAY, every: 5 * MINUTE };
    const incidents = [misreading({ at: period.at }, "AT202", (value, age) => value + age / DAY)];
    const events = await watch({ ...plant, inputs: { FT101: daily(500, 0.3) }, duration: 64 * HOUR, incidents });
    expect(timeline(events).filter((alert) => !alert.startsWith("effluent"))).toEqual(["sensor AT202 firing"]);
  });

  it("more air, turned up over a quarter of an hour, is tracked as air", async () => {
    const events = await watch(reactor(38, weakBlower(period, -0.5)));
    expect(timeline(events)).toEqual([]);
    expect(estimateAt(events, "reactor.kLa", AT + 4).value / 270).toBeCloseTo(1.5, 1);
  });

  it("rain and cold raise nothing, and the growth rate is reported at the plant's temperature", async () => {
    const works = SCENARIOS["hospital-a2"];
    const { path, write } = scratch;
    const cooled = readFileSync(works.plantFile, "utf8")
      .replace(/^temperature:.*\n|^respirometer:\n( {2}.*\n)+|^ {2}(respirometer_do|\w+_ml):.*\n/gm, "")
      .replace("sensors:", "temperature: temp\nsensors:\n  temp: { unit: °C, typical: 18, noise: 0.05 }");
    write("cold.yaml", cooled);
    const temp = (elapsed) => 18 - 5 * Math.min(1, Math.max(0, (elapsed - period.at) / (3 * HOUR)));
    const scenario = { ...works, plantFile: path("cold.yaml"), duration: 40 * HOUR, inputs: { ...works.inputs, temp } };
    const dilution = overload(period, 0.5);
    const events = await watch({ ...scenario, incidents: [rain(period, 2, "flow", []), dilution] });
    expect(timeline(events).filter((alert) => !alert.startsWith("effluent"))).toEqual([]);
    const at13Degrees = 0.5 * 1.1076 ** -2;
    expect(estimateAt(events, "mu_max_A", 40).value / at13Degrees).toBeCloseTo(1, 0.8);
  });
});
