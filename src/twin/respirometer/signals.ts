import type { Plant } from "../../plant/plant.ts";
import type { Reading } from "../../plant/reading.ts";
import { INJECTIONS, type RespirometerSettings, signalOf } from "../../plant/respirometer.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { MINUTE } from "../../plant/time.ts";
import { toInternal } from "../../plant/units.ts";
import type { Point } from "./curve.ts";
import type { Injection } from "./cutter.ts";

export interface SignalState {
  /** By sensor, in internal units. */
  last: Record<string, { time: number; value: number }>;
  /** In meq/l. Base counts up, and acid down. */
  protons: number;
}

export type Meaning = { point: Point } | { injection: Injection } | { renewal: true };

/** A tag that is polled repeats its value while the pump runs. Readings further apart than this are two injections. */
const HELD = 2 * MINUTE;
/** In mg/l. Beyond it the probe has failed. */
const OXYGEN_RANGE = [-0.5, 30];

/** What one reading of the respirometer's sensors says. */
export function meaningOf(
  plant: Plant,
  settings: RespirometerSettings,
  state: SignalState,
  reading: Reading,
): Meaning | undefined {
  const { sensor, time, quality } = reading;
  const value = toInternal(reading.value, (plant.sensors.get(sensor) as Sensor).unit);
  const last = state.last[sensor];
  if (quality === "bad" || (last && time <= last.time)) return undefined;
  state.last[sensor] = { time, value };
  if (sensor === settings.oxygen)
    return value > OXYGEN_RANGE[0] && value < OXYGEN_RANGE[1]
      ? { point: { time, oxygen: value, protons: state.protons } }
      : undefined;

  const { titration, volume } = settings;
  if (titration && [titration.base, titration.acid].includes(sensor)) {
    // A total that falls has been set back to zero.
    const dosed = !last ? 0 : value < last.value ? value : value - last.value;
    state.protons += ((sensor === titration.base ? dosed : -dosed) * titration.normality) / volume;
    return undefined;
  }

  if (!(value > 0) || (last?.value > 0 && time - last.time < HELD)) return undefined;
  const kind = INJECTIONS.find((each) => signalOf(settings, each) === sensor);
  if (!kind) return { renewal: true };
  const { dose } = settings[kind];
  return { injection: { kind, dose: Math.min(volume, typeof dose === "number" ? dose : value) } };
}
