import { describe, expect, it } from "vitest";
import { localTime } from "../../src/dashboards/console/page/local-time.ts";
import { PlantRecord } from "../../src/dashboards/console/page/record/plant-record.ts";
import { Playback } from "../../src/dashboards/console/page/record/playback.ts";
import { staleness } from "../../src/dashboards/console/page/record/staleness.ts";
import { briefVerdict } from "../../src/dashboards/console/page/record/verdict.ts";
import { at, minute, reading } from "./scripted-twin.ts";

const tracking = { type: "status", time: minute(0), state: "tracking", message: "" };
const fitAt = (when, measured) => ({ type: "fit", time: minute(when), sensor: "nh4", measured, modelled: 1 });

it("keeps the hourly long forecast through the steps that bring none, until it is due or a poison is found", () => {
  const record = new PlantRecord();
  const leadsAfter = (when, leads) => {
    for (const minutes of leads) record.add({ type: "forecast", time: minute(when), sensor: "nh4", minutes, value: 1 });
    return record.forecast("nh4", 480).map(({ minutes }) => minutes);
  };
  expect(leadsAfter(0, [30, 120, 240, 1440])).toEqual([30, 120, 240]);
  expect(leadsAfter(15, [30, 120])).toEqual([30, 120, 240]);
  expect(leadsAfter(300, [30, 120])).toEqual([30, 120]);
  expect(leadsAfter(360, [30, 120, 240])).toEqual([30, 120, 240]);
  record.add({ type: "alert", time: minute(370), id: "a", kind: "toxicity", state: "firing" });
  expect(leadsAfter(370, [])).toEqual([30, 120, 240]);
  expect(leadsAfter(375, [30, 120])).toEqual([30, 120]);
});

it("keeps the readings that came while a chart's past was being loaded", () => {
  const record = new PlantRecord();
  for (const when of [2, 4, 3]) record.addReading(reading(when, when));
  record.traces.load(
    { seconds: 60, series: [{ kind: "reading", name: "nh4", time: [minute(2)], low: [0], high: [2] }] },
    true,
  );
  expect(record.traces.get("reading", "nh4")).toEqual({ at: [2, 3, 4].map(at), low: [0, 3, 4], high: [2, 3, 4] });
});

it("replays nothing that came after the moment, forwards or backwards", () => {
  const alert = { type: "alert", id: "a" };
  const events = [fitAt(0, 1), { ...alert, time: minute(15), state: "firing" }, fitAt(15, 5), fitAt(30, 9)];
  const playback = new Playback([...events, { ...alert, time: minute(30), state: "resolved" }], []);
  const known = (when) => {
    const { traces, alerts } = playback.at(at(when));
    return [[...traces.get("reading", "nh4").high], [...alerts.values()].map(({ resolvedAt }) => resolvedAt ?? "open")];
  };
  expect([14, 30, 29, 0].map(known)).toEqual([
    [[1], []],
    [[1, 5, 9], [at(30)]],
    [[1, 5], ["open"]],
    [[1], []],
  ]);
});

it.each([
  [[], "normal", "running normally"],
  [["returned"], "normal", "back to normal"],
  [["shelved"], "unknown", "is shelved"],
  [["suppressed", "returned"], "unknown", "is suppressed"],
  [["shelved", "acknowledged"], "critical", "Something toxic"],
])("with the alarms %j the plant is %s", (states, tone, sentence) => {
  const alarms = states.map((state) => ({ id: state, state, kind: "toxicity", severity: "critical", subject: "x" }));
  expect(briefVerdict(tracking, alarms)).toMatchObject({ tone, sentence: expect.stringContaining(sentence) });
});

describe("staleness", () => {
  const reason = ({ now, wall = now, twin = 600, every = null }) => {
    const record = new PlantRecord();
    for (const event of [tracking, fitAt(twin, 1)]) record.add(event);
    record.addReading(reading(600, 1));
    return staleness({ plant: { sensors: [{ every }] }, record, time: localTime("UTC"), now: at(now) }, at(wall));
  };

  it.each([
    ["a short pause", { now: 620 }],
    ["a backlog that is flowing", { now: 600, wall: 9000 }],
    ["a slow analyser", { now: 700, every: 7200 }],
    ["tags that report on change", { now: 9000, every: "on-change" }],
  ])("is not %s", (_, moment) => expect(reason(moment)).toBeUndefined());

  it.each([
    [{ now: 640 }, "No reading has come since Mon 2 Mar, 10:00."],
    [{ now: 602, wall: 9000 }, "No reading has come since Mon 2 Mar, 10:00."],
    [{ now: 600, twin: 60 }, "The twin is behind the readings, at Mon 2 Mar, 01:00."],
  ])("is seen at %j", (moment, text) => expect(reason(moment)).toBe(text));
});
