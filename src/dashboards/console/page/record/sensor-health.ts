import { MINUTE, SECOND } from "../../../../plant/time.ts";
import type { SensorDetail } from "../../wire.ts";
import type { Tone } from "../parts/sign.tsx";
import type { Scene } from "../scene.ts";
import { ALL_SENSORS, figure, span } from "../wording.ts";

/** An older reading is shown with its age. */
const FRESH = 20 * MINUTE;

export interface SensorHealth {
  tone: Tone;
  /** The newest reading. */
  value?: string;
  /** Why it should not be taken at its word. */
  note?: string;
  /** The twin's alarm about it. */
  message?: string;
}

export function sensorHealth({ name, every, unit }: SensorDetail, { record, now }: Scene): SensorHealth {
  const reading = record.readings.get(name);
  const alarm = [...record.alarms.values()].find(
    ({ kind, subject, state }) => kind === "sensor" && [name, ALL_SENSORS].includes(subject) && state !== "returned",
  );
  const age = every === "on-change" ? 0 : now - (reading?.time ?? now);
  const old =
    age > Math.max(FRESH, typeof every === "number" ? 2 * every * SECOND : 0) ? `${span(age)} ago` : undefined;
  const isSwitch = unit === "-" && Number.isInteger(reading?.value);
  const value = reading && (isSwitch ? String(reading.value) : figure(reading.value));
  if (alarm) return { tone: "warning", value, note: old ?? "not trusted", message: alarm.message };
  if (!reading) return { tone: "unknown", note: "no reading yet" };
  if (reading.quality !== "good") return { tone: "unknown", value, note: `marked ${reading.quality}` };
  return { tone: old && every !== "irregular" ? "unknown" : "normal", value, note: old };
}
