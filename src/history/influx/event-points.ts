import { escapeMarkup } from "../../alerts/notify/channels/markup.ts";
import type { AdviceEvent, RespirogramEvent, TwinEvent } from "../../plant/events.ts";
import { MINUTE } from "../../plant/time.ts";
import type { Measurement, Point } from "./schema.ts";

type Pointer = (measurement: Measurement, tags: Point["tags"], fields: Point["fields"], time?: number) => Point;

/** An event as points. A `status` has none of its own: it shows in `state`. */
export function eventPoints(plant: string, event: TwinEvent): Point[] {
  const known = Date.parse(event.time);
  const point: Pointer = (measurement, tags, fields, time = known) => ({
    measurement,
    time,
    tags: { plant, ...tags },
    fields,
  });
  switch (event.type) {
    case "fit":
      return [point("fit", { sensor: event.sensor }, { measured: event.measured, modelled: event.modelled })];
    case "estimate": {
      const { parameter, value, low, high, unit, identifiable, healthy } = event;
      return [point("estimate", { parameter }, { value, low, high, unit, identifiable, healthy })];
    }
    case "forecast": {
      const { sensor, minutes, value, low, high, modelValue, score } = event;
      return [
        point("forecast", { sensor, minutes }, { value, low, high, modelValue, score }, known + minutes * MINUTE),
      ];
    }
    case "structure":
      return [
        point("structure", {}, { selected: event.selected, previous: event.previous }),
        ...Object.entries(event.evidence).map(([candidate, value]) => point("evidence", { candidate }, { value })),
      ];
    case "respirogram":
      return respirogramPoints(event, point);
    case "alert": {
      const { kind, subject, id, state, severity, message, shelved = false } = event;
      // Grafana takes an annotation's text for HTML.
      const html = escapeMarkup(message);
      return [point("alert", { kind, subject }, { id, state, severity, shelved, message, html })];
    }
    case "alarm": {
      const { kind, subject, change, id, state, severity, message, by = "", note = "", until = "" } = event;
      return [point("alarm", { kind, subject, change }, { id, state, severity, message, by, note, until })];
    }
    case "advice":
      return advicePoints(event, point);
    case "action": {
      const { type, time, at, action, ...details } = event;
      return [point("action", { action }, { ...details, plantTime: time }, Date.parse(at))];
    }
    default:
      return [];
  }
}

function respirogramPoints(event: RespirogramEvent, point: Pointer): Point[] {
  const { kind, injected, structure, fault, peak, inhibition, criteria, curve } = event;
  const { theta1, theta2, theta3, theta4, theta5, theta6, stBOD, mu_max_H, mu_max_A, kLa, baseline } = event;
  const start = Date.parse(injected);
  const fields = {
    ...{ injected, structure, fault, theta1, theta2, theta3, theta4, theta5, theta6 },
    ...{ stBOD, mu_max_H, mu_max_A, kLa, baseline, aicRatio: criteria?.aicRatio },
    ...{ peakSlope: peak?.slope, peakHeight: peak?.height, peakArea: peak?.area },
    ...{ slopeInhibition: inhibition?.slope, heightInhibition: inhibition?.height, areaInhibition: inhibition?.area },
  };
  const along = curve.minutes.map((minutes, i) => {
    const values = { injected, minutes, measured: curve.measured[i], fitted: curve.fitted[i] };
    return point("curve", { kind }, values, start + Math.round(minutes * MINUTE));
  });
  return [point("respirogram", { kind }, fields, start), ...along];
}

function advicePoints({ alert, advised, ammoniumLimit, options }: AdviceEvent, point: Pointer): Point[] {
  return options.map(({ action, ...outcome }) =>
    point(
      "advice",
      { action },
      { alert, advised: action === advised, ammoniumLimit, ...outcome, actBy: outcome.actBy ?? "" },
    ),
  );
}
