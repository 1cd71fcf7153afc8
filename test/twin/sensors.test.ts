import { describe, expect, it } from "vitest";
import { PlantModel } from "../../src/model/plant-model.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { MINUTE } from "../../src/plant/time.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { STEP } from "../../src/twin/align.ts";
import { Reactor } from "../../src/twin/reactor/reactor.ts";
import { newValidateState, Validator } from "../../src/twin/sensors/validate.ts";
import { newWatchState, Watch } from "../../src/twin/sensors/watch.ts";
import { ditchReadings, ditchText, START } from "../service/ditch.ts";

const EVERY = 5 * MINUTE;

/** A probe that has read about 2 mg/l for five hours. `send` gives the values that pass. */
function probe({ continuous = true, ...settings } = {}) {
  const sensor = { name: "nh4", unit: parseUnit("mg/l"), measures: "tank.S_NH", topic: "", ...settings };
  const watch = new Watch(sensor, continuous, newWatchState(0));
  let time = 0;
  const take = (value, quality = "good") => {
    time += EVERY;
    return watch.take({ sensor: "nh4", time, value, quality });
  };
  const send = (...values) => values.flatMap((value) => take(value)).map((sample) => sample.value);
  send(...Array.from({ length: 60 }, (_, i) => 2 + 0.1 * Math.sin(i)));
  return { take, send, cause: (minutesLater = 0) => watch.fault(time + minutesLater * MINUTE, 0)?.cause };
}

const times = (count, value) => new Array(count).fill(value);

describe("spikes", () => {
  it("are dropped", () => expect(probe().send(9, 2.05)).toEqual([2.05]));
  it("are told from a step, which passes whole, one reading late", () => {
    const { send } = probe();
    expect(send(9)).toEqual([]);
    expect(send(9.1)).toEqual([9, 9.1]);
  });
  it("do not apply to a switch", () => expect(probe({ continuous: false }).send(90, 0)).toEqual([90, 0]));
});

describe("range", () => {
  it("drops what lies outside, and is a fault once it lasts", () => {
    const { send, cause } = probe({ range: [0, 20] });
    expect(send(-9999)).toEqual([]);
    expect(cause()).toBeUndefined();
    send(...times(6, 999));
    expect(cause()).toBe("range");
  });
  it("drops an impossible concentration where none is stated", () => expect(probe().send(-9999, 1e9)).toEqual([]));
  it("marks a reading at its top as a least value, and does not call it stuck", () => {
    const { take, send, cause } = probe({ range: [0, 2.2] });
    // Transmitters stop a little short of their nominal range.
    expect(take(2.193)).toMatchObject([{ value: 2.193, atLeast: true }]);
    expect(send(...times(20, 2.2))).toHaveLength(20);
    expect(cause()).toBeUndefined();
    send(...times(20, 2.2));
    expect(cause()).toBe("clipped");
  });
});

describe("a flat line", () => {
  it("is set aside at once, and is a fault after an hour", () => {
    const { send, cause } = probe();
    expect(send(...times(10, 2.02))).toEqual([2.02]);
    expect(cause()).toBeUndefined();
    send(...times(4, 2.02));
    expect(cause()).toBe("flat");
    expect(send(2.05)).toEqual([2.05]);
    expect(cause()).toBeUndefined();
  });
  it("is not suspected in a coarse probe that often repeats itself", () => {
    const { send } = probe();
    for (let i = 0; i < 6; i++) send(...times(8, i % 2 ? 2 : 2.1));
    expect(send(...times(12, 2.1))).toHaveLength(12);
  });
  it("at zero is believed for hours, but not for ever", () => {
    const { send, cause } = probe();
    send(...times(48, 0));
    expect(cause()).toBeUndefined();
    send(...times(60, 0));
    expect(cause()).toBe("flat");
  });
});

it("a reading that its source calls bad is dropped", () => expect(probe().take(2, "bad")).toEqual([]));

it("silence is judged by the sensor's own pace, and never for an irregular one", () => {
  expect(probe().cause(25)).toBeUndefined();
  expect(probe().cause(35)).toBe("silent");
  expect(probe({ every: 1 / 24 }).cause(120)).toBeUndefined();
  expect(probe({ every: "irregular" }).cause(10_000)).toBeUndefined();
});

describe("a sensor that reports on change", () => {
  const ALL = ["aerator", "do", "nh4", "no3"];
  const healthy = ditchReadings(9);

  /** Runs the validator on the ditch, in steps of 15 minutes up to `hours`. */
  function validated(onChange, readings, hours, edit = (text) => text) {
    const text = onChange.reduce((all, name) => all.replace(`  ${name}: {`, "$& every: on-change,"), ditchText());
    const model = new PlantModel(parsePlant(new YamlFile("ditch.yaml", edit(text))));
    const validator = new Validator(new Reactor(model).flowsheet, newValidateState());
    return Array.from({ length: 4 * hours + 1 }, (_, i) => {
      const [start, end] = [START + Math.max(i - 1, 0) * STEP, START + i * STEP];
      const inside = readings.filter(({ time }) => time > end - STEP && time <= end);
      return validator.check({ start, end, first: i === 0, readings: inside });
    });
  }
  const at = (minutes, sensor, value, quality = "good") => ({ sensor, time: START + minutes * MINUTE, value, quality });
  const without = (name) => healthy.filter(({ sensor, time }) => sensor !== name || time === START);
  const samplesOf = (steps, name) => steps.flatMap(({ samples }) => samples.filter(({ sensor }) => sensor === name));
  const minutesOf = (samples) => samples.map(({ time }) => (time - START) / MINUTE);
  const causes = ({ faults }) => faults.map(({ sensor, cause }) => `${sensor} ${cause}`);

  it("is not silent, and its value counts as a reading for two hours", () => {
    const steps = validated(["nh4"], without("nh4"), 8);
    expect(steps.flatMap(causes)).toEqual([]);
    expect(steps.at(-1).heard).toContain("nh4");
    expect(minutesOf(samplesOf(steps, "nh4"))).toEqual(Array.from({ length: 25 }, (_, i) => 5 * i));
    expect(causes(validated([], without("nh4"), 8).at(-1))).toEqual(["nh4 silent"]);
  });

  it("as an input holds for good, up to the second before it changes", () => {
    const add = (text) => text.replace("sensors:", "sensors:\n  flow: { unit: m3/d, every: on-change }");
    const flow = samplesOf(validated([], [...healthy, at(0, "flow", 100), at(422, "flow", 200)], 8, add), "flow");
    const change = flow.findIndex(({ value }) => value === 200);
    expect(flow[change].time - flow[change - 1].time).toBe(1000);
    expect(flow.at(-1)).toMatchObject({ time: START + 480 * MINUTE, value: 200 });
  });

  it("has a spike dropped, and a step believed without a second reading", () => {
    const calm = Array.from({ length: 30 }, (_, i) => at(5 * i, "nh4", 2 + 0.1 * (i % 2)));
    const others = healthy.filter(({ sensor }) => sensor !== "nh4");
    const readings = [...others, ...calm, at(151, "nh4", 9), at(156, "nh4", 2), at(170, "nh4", 7)];
    const values = samplesOf(validated(["nh4"], readings, 4), "nh4").map(({ value }) => value);
    expect([Math.max(...values), values.at(-1)]).toEqual([7, 7]);
  });

  it("is not held after a bad reading, which is a fault once it has stood for half an hour", () => {
    const steps = validated(["nh4"], [...without("nh4"), at(31, "nh4", 0, "bad")], 2);
    expect(minutesOf(samplesOf(steps, "nh4")).at(-1)).toBe(30);
    expect([causes(steps[4]), causes(steps[5])]).toEqual([[], ["nh4 quality"]]);
  });

  it("is not held while the regular sensors show that the link is down", () => {
    const steps = validated(
      ["nh4"],
      without("nh4").filter(({ time }) => time <= START + 30 * MINUTE),
      2,
    );
    expect(minutesOf(samplesOf(steps, "nh4")).at(-1)).toBeLessThanOrEqual(60);
    expect(steps.at(-1).heard).toEqual([]);
  });

  it("shows a dead link when all are bad, or when nothing at all has changed for six hours", () => {
    const first = healthy.filter(({ time }) => time === START);
    const down = { heard: [], faults: ALL.map(() => ({ cause: "silent" })) };
    const calm = validated(ALL, first, 7);
    expect(causes(calm[24])).toEqual([]);
    expect(calm[25]).toMatchObject(down);
    expect(validated(ALL, [...first, ...ALL.map((name) => at(5, name, 0, "bad"))], 1).at(-1)).toMatchObject(down);
  });
});
