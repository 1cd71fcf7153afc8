import type { Sensor } from "../../plant/sensor.ts";
import { KINDS, sameKind, toInternal } from "../../plant/units.ts";

/** Shares of the range. Noise may take a reading a little past an end, and transmitters stop a little short of the top. */
const OVERSHOOT = 0.02;
const SHORTFALL = 0.005;

export function isOutOfRange({ range }: Sensor, value: number): boolean {
  if (!range) return false;
  const margin = OVERSHOOT * (range[1] - range[0]);
  return !(value >= range[0] - margin && value <= range[1] + margin);
}

/** Within the sensor's range, or where none is stated, within what its unit allows. */
export function isPossible(sensor: Sensor, value: number): boolean {
  const { range, unit, noise } = sensor;
  if (range) return !isOutOfRange(sensor, value);
  const internal = toInternal(value, unit);
  if (sameKind(unit, KINDS.temperature)) return internal > -5 && internal < 60;
  if (sameKind(unit, KINDS.concentration)) return value > -5 * (noise?.absolute || 0.2 / unit.factor) && internal < 1e6;
  return Math.abs(internal) < 1e9;
}

export function isAtTop({ range }: Sensor, value: number): boolean {
  return range !== undefined && value >= range[1] - SHORTFALL * (range[1] - range[0]);
}
