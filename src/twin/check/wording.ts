import { localTime } from "../../plant/time.ts";
import type { Spell } from "./sensor-tally.ts";

export const rounded = (value: number): number => Number(value.toPrecision(3));

export function durationText(seconds: number): string {
  if (seconds < 60) return `${rounded(seconds)} s`;
  if (seconds < 7200) return `${rounded(seconds / 60)} min`;
  return seconds < 172_800 ? `${rounded(seconds / 3600)} h` : `${rounded(seconds / 86_400)} d`;
}

export function spellText({ from, seconds }: Spell, zone: string): string {
  return `${durationText(seconds)} from ${localTime(Date.parse(from), zone)}`;
}
