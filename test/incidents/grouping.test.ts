import fc from "fast-check";
import { expect, it } from "vitest";
import { group } from "../../src/history/incidents/incident.ts";
import { HOUR, isoTime } from "../../src/plant/time.ts";
import { summaryOf } from "../../src/service/incidents/summary.ts";

const START = Date.UTC(2026, 2, 2);

/** Each span is [kind, subject, the hour it fires, the hour it resolves]. */
function alertsOf(spans) {
  const alerts = spans.flatMap(([kind, subject, ...hours], n) =>
    hours.map((hour, i) => ({
      type: "alert",
      time: isoTime(START + hour * HOUR),
      id: `${n}`,
      kind,
      subject,
      state: ["firing", "resolved"][i],
      severity: kind === "toxicity" ? "critical" : "warning",
    })),
  );
  return alerts.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}

function grouped(alerts) {
  const incidents = [];
  for (const alert of alerts) group(incidents, "works", alert);
  return incidents;
}

const hourOf = (time) => (time === null ? null : (time - START) / HOUR);
const outline = (...spans) =>
  grouped(alertsOf(spans)).map(({ start, end, alerts }) => [hourOf(start), hourOf(end), alerts.length]);

it("makes one incident of a cause and its effects, named after the cause", () => {
  const [incident, ...others] = grouped(
    alertsOf([
      ["effluent", "effluent.S_NH", 1.25, 9],
      ["toxicity", "nitrifiers", 2, 6],
      ["sensor", "nh4", 3, 4],
    ]),
  );
  expect(others).toEqual([]);
  expect(summaryOf(incident)).toEqual({
    id: "20260302T0115Z-effluent",
    plant: "works",
    start: "2026-03-02T01:15:00Z",
    end: "2026-03-02T09:00:00Z",
    severity: "critical",
    kinds: ["effluent", "toxicity", "sensor"],
    title: "Toxicity: nitrifiers",
  });
});

it("reopens for an alert within two hours, and not later", () => {
  expect(outline(["effluent", "a", 0, 1], ["effluent", "a", 3])).toEqual([[0, null, 2]]);
  expect(outline(["effluent", "a", 0, 1], ["effluent", "a", 3.25, 4])).toEqual([
    [0, 1, 1],
    [3.25, 4, 1],
  ]);
});

it("lets no broken probe hide an incident of the process, or hold one open", () => {
  expect(outline(["sensor", "no3", 0], ["toxicity", "nitrifiers", 50, 60], ["sensor", "nh4", 55])).toEqual([
    [0, null, 1],
    [50, 60, 2],
  ]);
});

it("starts a new incident after a fortnight of an alert that never resolves", () => {
  const starts = outline(["acclimatisation", "sludge", 0], ["toxicity", "nitrifiers", 15 * 24]).map(([start]) => start);
  expect(starts).toEqual([0, 15 * 24]);
});

it("puts every alert in exactly one incident, also when it is given some again", () => {
  const span = fc
    .tuple(fc.constantFrom("sensor", "toxicity", "effluent"), fc.nat(60), fc.integer({ min: 1, max: 9 }))
    .map(([kind, from, lasts]) => [kind, "x", from, from + lasts]);
  const holds = fc.property(fc.array(span, { maxLength: 12 }), fc.nat(24), fc.nat(24), (spans, stop, back) => {
    const alerts = alertsOf(spans);
    const incidents = grouped(alerts);
    expect(incidents.flatMap((incident) => incident.alerts.map(({ id }) => Number(id))).sort((a, b) => a - b)).toEqual([
      ...spans.keys(),
    ]);
    expect(new Set(incidents.map(({ id }) => id)).size).toBe(incidents.length);
    expect(grouped([...alerts.slice(0, stop), ...alerts.slice(Math.max(stop - back, 0))])).toEqual(incidents);
  });
  fc.assert(holds, { seed: 7, numRuns: 300 });
});
