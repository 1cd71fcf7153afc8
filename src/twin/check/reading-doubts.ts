import type { PlantModel } from "../../model/plant-model.ts";
import { isNoValueCode } from "../../plant/no-value-code.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { KINDS, sameKind, toInternal } from "../../plant/units.ts";
import type { SensorSummary } from "./sensor-tally.ts";
import { rounded, spellText } from "./wording.ts";

const FLAT = { seconds: 3 * 3600, readings: 12 };
/** A mean this many times from the typical value is more likely in another unit. */
const FAR_FROM_TYPICAL = 4;

export function isSwitch({ tanks }: Plant, sensor: string): boolean {
  return tanks.some(({ aeration }) => aeration?.switch === sensor);
}

/** What looks wrong in one sensor's readings. */
export function readingDoubts(model: PlantModel, sensor: Sensor, summary: SensorSummary): string[] {
  const { gaps, longestGap, longestFlat: flat, outOfRange, markedBad, min, max, unit } = summary;
  const { timezone } = model.plant;
  const doubts: string[] = [];
  if (longestGap)
    doubts.push(`has ${gaps > 1 ? `${gaps} gaps, the longest` : "a gap of"} ${spellText(longestGap, timezone)}.`);
  // An input may well be constant, and many transmitters rest at zero.
  const shouldMove = sensor.measures !== undefined && (flat.value !== 0 || min === max);
  if (shouldMove && flat.seconds >= FLAT.seconds && flat.readings >= FLAT.readings)
    doubts.push(`is flat at ${rounded(flat.value)} ${unit} for ${spellText(flat, timezone)}. Was it stuck?`);
  if (markedBad > 0) doubts.push(`has readings marked as bad, which are not used: ${markedBad}.`);
  if (outOfRange > 0)
    doubts.push(`has readings outside its range, which are not used: ${outOfRange}. Check the range and the unit.`);
  const code = noValueCodeIn(summary);
  if (code) doubts.push(`reads ${code}, which looks like a code for no value. Give it a range that keeps that out.`);
  const misfit = !code && unitMisfit(model, sensor, summary);
  if (misfit) doubts.push(`reads ${rounded(min)} to ${rounded(max)} ${unit}, ${misfit}`);
  return doubts.map((doubt) => `${sensor.name} ${doubt}`);
}

/** A flow that only happens to peak at 9999 has a mean near that. */
export function noValueCodeIn({ min, mean, max }: SensorSummary): number | undefined {
  return [min, max].find((value) => isNoValueCode(value) && (value < 0 || mean < value / 2 || min === max));
}

function unitMisfit(model: PlantModel, sensor: Sensor, summary: SensorSummary): string | undefined {
  const { name, unit, measures, typical } = sensor;
  const [min, mean, max] = [summary.min, summary.mean, summary.max].map((value) => toInternal(value, unit));
  if (isSwitch(model.plant, name))
    return min < 0 || max > 1 ? "but a switch reads 0 or 1. If it is in %, say so in its unit." : undefined;
  if (sameKind(unit, KINDS.temperature))
    return mean < 0 || mean > 45 ? "which is no temperature for sludge. Check the unit: °C, °F or K." : undefined;
  if (measures?.endsWith(`.${model.process.roles.oxygen}`) && max > 20)
    return "more oxygen than water holds. Is it in % of saturation, or a fault code?";
  if ((sameKind(unit, KINDS.concentration) || sameKind(unit, KINDS.flow)) && min < -Math.max(0.1 * max, 0.5))
    return "well below zero. Is that a fault code? A range keeps it out.";
  if (typical && (summary.mean / typical > FAR_FROM_TYPICAL || summary.mean / typical < 1 / FAR_FROM_TYPICAL))
    return `far from its typical ${rounded(typical)}. Check the unit and the typical value.`;
  return undefined;
}
