import { describe, expect, it } from "vitest";
import { MINUTE } from "../../src/plant/time.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { newWatchState, Watch } from "../../src/twin/sensors/watch.ts";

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
    expect(send(...times(10, 2.02))).toHaveLength(6);
    expect(cause()).toBeUndefined();
    send(...times(4, 2.02));
    expect(cause()).toBe("flat");
    expect(send(2.05)).toEqual([2.05]);
    expect(cause()).toBeUndefined();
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
