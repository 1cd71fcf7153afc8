import type { Builder } from "@grafana/grafana-foundation-sdk/cog";
import {
  type DynamicConfigValue,
  type FieldConfigSource,
  MappingType,
  type ValueMapping,
} from "@grafana/grafana-foundation-sdk/dashboard";
import { LEVELS } from "../../history/influx/schema.ts";

/** Grey until something is abnormal. Each reads on Grafana's light theme and on its dark one. */
export const COLOURS = {
  calm: "#6e7480",
  measured: "text",
  twin: "blue",
  forecast: "purple",
  unsure: "dark-blue",
  shelved: "dark-purple",
  warning: "orange",
  critical: "red",
};

/** Hands the SDK a finished value where it asks for a builder. */
export const given = <T>(value: object): Builder<T> => ({ build: () => value as T });

export const grafanaUnit = (unit: string): string => (["-", "1", ""].includes(unit.trim()) ? "none" : `suffix:${unit}`);

export function valueMap(entries: [value: string | number, text: string, color: string][]): ValueMapping[] {
  const options = Object.fromEntries(entries.map(([value, text, color], index) => [value, { text, color, index }]));
  return [{ type: MappingType.ValueToText, options }];
}

const LEVEL_COLOURS = {
  normal: COLOURS.calm,
  "not tracking": COLOURS.unsure,
  shelved: COLOURS.shelved,
  warning: COLOURS.warning,
  critical: COLOURS.critical,
};

export const LEVEL_NAMES = valueMap(LEVELS.map((name, level) => [level, name, LEVEL_COLOURS[name]]));

export const coloursOf = (words: Record<string, string>): ValueMapping[] =>
  valueMap(Object.entries(words).map(([word, colour]) => [word, word, colour]));

type Override = FieldConfigSource["overrides"][number];

// Grafana's published schema takes only objects as an override's options and values. So names go in a list, and a
// setting that is no object is made the panel's default, and taken from the other series by an override without a value.

export function forSeries(names: string[], ...properties: DynamicConfigValue[]): Override {
  return { matcher: { id: "byNames", options: { mode: "include", names } }, properties };
}

export function onlyFor(names: string[], setting: string): Override {
  return { matcher: { id: "byNames", options: { mode: "exclude", names } }, properties: [{ id: setting }] };
}

export const colour = (fixedColor: string): DynamicConfigValue => ({
  id: "color",
  value: { mode: "fixed", fixedColor },
});

export const DASHED: DynamicConfigValue = { id: "custom.lineStyle", value: { fill: "dash", dash: [6, 6] } };
