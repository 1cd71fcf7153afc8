import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { whatIf } from "../../src/service/what-if.ts";
import { creolineFor, SCENARIOS } from "../../src/simulator/scenarios.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";
import { HOSPITAL, record } from "../respirometer/bench-top.ts";
import { liveTwin } from "../support/live.ts";
import { alertsIn, START, timeline, toldAs } from "../support/virtual.ts";

const WORKS = SCENARIOS["hospital-8h"];
const withoutTankProbes = (text) => text.replace(/^.*measures:.*\n/gm, "");
const withoutRespirometer = (text) =>
  text.replace(/^respirometer:\n( {2}.*\n)+/m, "").replace(/^ {2}(respirometer_do|\w+_ml):.*\n/gm, "");

/** The operator follows each `bypass` alert, or ignores it. The valve moves within the next five minutes. */
function closedLoop(scenario, edit, obeys) {
  const twin = liveTwin(toldAs(scenario.plantFile, edit));
  const valves = { to_basin: 0 };
  let peak = 0;
  for (const { readings, truth } of runVirtualPlant(scenario, { seed: 1, start: START, valves })) {
    peak = Math.max(peak, truth["effluent.S_NH"]);
    for (const { subject, state } of alertsIn(twin.feed(readings)))
      if (obeys && subject === "influent") valves.to_basin = Number(state === "firing");
  }
  return { ...twin, peak, advice: twin.events.find(({ type }) => type === "advice") };
}

describe("380 ppm of creoline for 8 hours", () => {
  it("takes effluent ammonium above 4 mg/l if the advice is ignored, as the twin foresaw from the respirometer alone", () => {
    const { peak, advice } = closedLoop({ ...WORKS, duration: 58 * HOUR }, withoutTankProbes, false);
    expect(peak).toBeGreaterThan(4);
    expect(advice.hour).toBeLessThanOrEqual(35);
    expect(advice.options.at(-1).peakAmmonium / peak).toBeGreaterThan(0.7);
    expect(advice.options.at(-1).peakAmmonium / peak).toBeLessThan(1.3);
    expect(Number(/like (\d+) mg\/l of creoline/.exec(advice.assumptions[1])[1]) / 380).toBeCloseTo(1, 0);
  });

  it("leaves it under 2 mg/l if the operator acts on the respirometer's advice", () => {
    const { peak, events } = closedLoop(
      { ...WORKS, duration: 40 * HOUR, incidents: [creolineFor(8 * HOUR, 9 * HOUR + 55 * MINUTE)] },
      withoutTankProbes,
      true,
    );
    expect(peak).toBeLessThan(2);
    const over = alertsIn(events).find(({ subject, state }) => subject === "influent" && state === "resolved");
    expect(over.message).toContain("safe to return");
    expect(over.hour).toBeGreaterThan(18);
  });

  it("is one incident for the respirometer and the tanks, also if it begins just after a sample", () => {
    const { peak, events } = closedLoop(
      { ...WORKS, duration: 80 * HOUR, incidents: [creolineFor(8 * HOUR, DAY + 10 * HOUR + 5 * MINUTE)] },
      undefined,
      true,
    );
    expect(peak).toBeLessThan(2);
    expect(timeline(events).filter((line) => /toxicity|influent/.test(line))).toEqual([
      "toxicity nitrifiers firing",
      "bypass influent firing",
      "bypass influent resolved",
      "toxicity nitrifiers resolved",
    ]);
  });

  it("is advised on from the tanks alone, without a promise that the influent is clean", () => {
    const { peak, events } = closedLoop({ ...WORKS, duration: 54 * HOUR }, withoutRespirometer, true);
    expect(peak).toBeLessThan(2);
    expect(alertsIn(events).findLast(({ subject }) => subject === "influent").message).toContain(
      "no instrument watches the influent",
    );
  });
});

describe("the advice", () => {
  const { readings } = record(toldAs(HOSPITAL), {
    lasting: 6.1,
    toxicants: (hour) => ({ creoline: hour >= 5 ? 380 : 0 }),
  });
  const advisedWith = (protection, more = readings) => {
    const model = toldAs(HOSPITAL, (text) => text.replace(/^protection:.*$/m, `protection: ${protection}`));
    const twin = liveTwin(model);
    return { ...twin, model, advice: twin.feed(more).find(({ type }) => type === "advice") };
  };
  const option = ({ options }, name) => options.find(({ action }) => action === name);

  it("sets the plant's actions side by side", () => {
    const { advice, events } = advisedWith("{ calamityBasin: 100 m3, sludgeStorage: 30 %, bypass: true }");
    const [basin, storage, bypass, none] = advice.options;
    expect(advice).toMatchObject({ advised: "calamity-basin", ammoniumLimit: 2, alert: alertsIn(events)[1].id });
    expect(basin).toMatchObject({ untreatedCod: 0, basinHours: null });
    expect(Date.parse(basin.actBy)).toBeGreaterThan(Date.parse(advice.time));
    expect(bypass.untreatedCod).toBeCloseTo((0.6 * 230 * (13 - advice.hour)) / 24, 0);
    expect(bypass.untreatedNitrogen).toBeCloseTo(bypass.untreatedCod / 12, 1);
    expect(none.daysToRecover).toBeGreaterThan(basin.daysToRecover);
    expect([storage.actBy, none.actBy]).toEqual([null, null]);
  });

  it("says how long a small basin lasts, and then weighs the bypass against doing nothing", () => {
    const { advice } = advisedWith("{ calamityBasin: 20 m3, bypass: true }");
    expect(option(advice, "calamity-basin").basinHours).toBeCloseTo(20 / (230 / 24), 0);
    expect(option(advice, "calamity-basin").peakAmmonium).toBeGreaterThan(2);
    expect(advice.advised).not.toBe("none");
  });

  it("finds that stored sludge speeds the recovery from a toxicant that kills", () => {
    const deadly = (text) =>
      text
        .replace("    decay: 1 1/d", "    decay: 1 1/d\n    kills: 1 1/d")
        .replace(/^protection:.*$/m, "protection: { sludgeStorage: 50 % }");
    const advice = liveTwin(toldAs(HOSPITAL, deadly))
      .feed(readings)
      .find(({ type }) => type === "advice");
    expect(option(advice, "sludge-storage").daysToRecover).toBeLessThan(option(advice, "none").daysToRecover);
  });

  it("raises no bypass alert for a load that the plant can take", () => {
    const weak = record(toldAs(HOSPITAL), {
      lasting: 6.1,
      incidents: [{ at: 0, vessel: { theta1: (usual, elapsed) => usual * (elapsed >= 5 * HOUR ? 0.7 : 1) } }],
    });
    const { advice, events } = advisedWith("{ bypass: true }", weak.readings);
    expect([advice.advised, ...timeline(events)]).toEqual(["none", "toxicity heterotrophs firing"]);
  });

  it("is worked out again when the operator says how long the load lasts, and that is on record", () => {
    const { act } = advisedWith("{ calamityBasin: 100 m3 }");
    const [record, update, advice] = act({ action: "expect-load", minutes: 24 * 60, note: "the tanker is late" });
    expect(record).toMatchObject({ type: "action", action: "expect-load", by: "operator", note: "the tanker is late" });
    expect(update).toMatchObject({ kind: "bypass", change: "updated" });
    expect(advice.assumptions[0]).toMatch(/lasts 24 hours.*as the operator said/);
    expect(option(advice, "calamity-basin").basinHours).toBeCloseTo(10.3, 0);
  });

  it("calls again once it is too late to keep the limit, and no forecast says that all is well meanwhile", () => {
    const longer = record(toldAs(HOSPITAL), { lasting: 9.1, toxicants: (hour) => ({ creoline: hour >= 5 ? 380 : 0 }) });
    const { events, advice } = advisedWith("{ calamityBasin: 100 m3 }", longer.readings);
    const updates = events.filter(({ kind, change }) => kind === "bypass" && change === "updated");
    const tooLate = events.find((event) => event.options && option(event, "calamity-basin").peakAmmonium > 2);
    expect(updates.map(({ time }) => time)).toEqual([tooLate.time]);
    expect(events.findLast(({ type }) => type === "forecast").hour).toBeLessThan(advice.hour);
  });

  it("can be tried as a what-if, which leaves the twin as it was", () => {
    const { model, state, advice } = advisedWith("{ calamityBasin: 100 m3 }");
    const before = structuredClone(state);
    const { outcomes, quantities, times } = whatIf(model, state, { hours: 7, divert: "calamity-basin" });
    expect(state).toEqual(before);
    expect(outcomes.unchanged.peakAmmonium).toBeCloseTo(option(advice, "none").peakAmmonium, 0);
    expect(outcomes.changed.peakAmmonium).toBeLessThan(2);
    expect(quantities[0]).toMatchObject({ name: "effluent.S_NH", limit: 2, changed: { length: times.length } });
    expect(whatIf(model, state, { hours: 7, loadHours: 1.5 }).outcomes.unchanged.peakAmmonium).toBeLessThan(
      outcomes.unchanged.peakAmmonium / 2,
    );
    expect(() => whatIf(model, state, { hours: 7, divert: "bypass" })).toThrow("This plant has no bypass");
    expect(() => whatIf(model, state, { hours: 1e6 })).toThrow("at most 168 hours");
  });
});

it("answers less air and more flow with more ammonium", () => {
  const model = toldAs(HOSPITAL);
  const { feed, state } = liveTwin(model);
  feed(record(model, { lasting: 1 }).readings);
  for (const change of [{ air: 0.3 }, { flow: 3 }]) {
    const { unchanged, changed } = whatIf(model, state, { hours: 6, ...change }).outcomes;
    expect(changed.peakAmmonium).toBeGreaterThan(2 * unchanged.peakAmmonium);
  }
});

it("keeps its events in order after an action that came before the first reading", () => {
  const model = toldAs(HOSPITAL);
  const { act, feed, events } = liveTwin(model);
  act({ action: "renew-sludge", at: START + 400 * DAY });
  feed(record(model, { lasting: 1 }).readings);
  expect(events[0].hour).toBe(0);
});

describe("the valves", () => {
  const alertsWith = (inputs, edit = (text) => text) => {
    const scenario = { ...WORKS, runIn: 0, duration: 14 * HOUR, incidents: [], inputs: { flow: () => 10, ...inputs } };
    const twin = liveTwin(toldAs(WORKS.plantFile, (text) => edit(withoutRespirometer(text))));
    for (const { readings } of runVirtualPlant(scenario, { seed: 1, start: START })) twin.feed(readings);
    return alertsIn(twin.events).map(({ subject, state, hour }) => `${subject} ${state} ${Math.floor(hour)}`);
  };
  const open = (share, from, to) => (elapsed) => (elapsed >= from * HOUR && elapsed < to * HOUR ? share : 0);

  it("alert when the bypass is open without need", () => {
    expect(alertsWith({ to_bypass: open(0.5, 2, 5) })).toEqual(["bypass firing 2", "bypass resolved 5"]);
  });

  it("let the bypass take what the plant cannot", () => {
    expect(
      alertsWith({ to_bypass: open(0.5, 2, 5) }, (text) =>
        text.replace("bypass: true", "bypass: true, hydraulicCapacity: 5 m3/h"),
      ),
    ).toEqual([]);
  });

  it("alert two hours before the basin is full", () => {
    expect(alertsWith({ to_basin: open(1, 1, 20) })).toEqual(["basin firing 9"]);
  });
});
