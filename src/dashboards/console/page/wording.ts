import type { AlertEvent, AlertKind, StatusEvent } from "../../../plant/events.ts";
import type { Protection } from "../../../plant/protection.ts";
import { DAY, HOUR, MINUTE } from "../../../plant/time.ts";
import type { SensorDetail } from "../wire.ts";

export const STATES: Record<StatusEvent["state"], string> = {
  waiting: "Waiting for readings.",
  learning: "The twin is getting to know the plant.",
  tracking: "The plant is running normally.",
  "model-only": "The twin cannot follow the readings, and runs on its model alone.",
};

type Trouble = Pick<AlertEvent, "kind" | "subject" | "message">;

export const ALL_SENSORS = "all sensors";

export function troubleOf({ kind, subject, message }: Trouble): string {
  const sentences: Record<AlertKind, string> = {
    toxicity: "Something toxic is slowing the sludge.",
    bypass: "The influent threatens the sludge.",
    sensor: subject === ALL_SENSORS ? "No readings are coming in." : `The sensor ${subject} cannot be trusted.`,
    aeration: "The aeration is giving too little oxygen.",
    effluent: `The limit on ${quantityLabel(subject)} is at risk.`,
    acclimatisation: "The sludge is not yet used to its feed.",
  };
  return sentences[kind] ?? message;
}

export function remedyFor({ kind, subject }: Trouble): string | undefined {
  const remedies: Record<AlertKind, string> = {
    toxicity: "Check the influent, and divert it if you can.",
    bypass: "Keep the influent from the tanks.",
    sensor: subject === ALL_SENSORS ? "Check the link to the plant." : "Check, clean and calibrate it.",
    aeration: "Check the blowers and the diffusers.",
    effluent: "Try more air or less flow under What if.",
    acclimatisation: "Check what has changed in the feed.",
  };
  return remedies[kind];
}

export const KIND_LABELS: Record<AlertKind, string> = {
  toxicity: "Toxicity",
  bypass: "Protect the sludge",
  sensor: "Sensor",
  aeration: "Aeration",
  effluent: "Effluent",
  acclimatisation: "Acclimatisation",
};

export const PROTECTION_LABELS: Record<Protection, { name: string; order: string }> = {
  "calamity-basin": { name: "Calamity basin", order: "Divert the influent to the calamity basin" },
  "sludge-storage": { name: "Store the sludge", order: "Put the sludge in storage" },
  bypass: { name: "Bypass", order: "Open the bypass" },
  none: { name: "Do nothing", order: "Keep treating, and watch the ammonium" },
};

const PARAMETERS = new Map([
  ["mu_max_A", { title: "Nitrifier growth rate", symbol: "μmaxA" }],
  ["mu_max_H", { title: "Heterotroph growth rate", symbol: "μmaxH" }],
  ["respirometer.theta1", { title: "Heterotroph activity", symbol: "θ1, in the respirometer" }],
  ["respirometer.theta4", { title: "Nitrifier activity", symbol: "θ4, in the respirometer" }],
  ["K_S1", { title: "Half-saturation of hydrolysis", symbol: "K_S1" }],
  ["K_I", { title: "Inhibition constant", symbol: "K_I" }],
  ["load", { title: "Wastewater strength", symbol: "1 is nominal" }],
  ["nitrification_capacity", { title: "Nitrification capacity", symbol: "" }],
  ["acclimatisation", { title: "Acclimatisation", symbol: "" }],
  ["days_until_acclimatised", { title: "Until acclimatised", symbol: "" }],
]);

export function parameterLabel(name: string): { title: string; symbol: string } {
  if (name.endsWith(".kLa")) return { title: "Oxygen transfer", symbol: name };
  return PARAMETERS.get(name) ?? { title: name, symbol: "" };
}

const QUANTITIES = new Map([
  ["S_O", "oxygen"],
  ["S_NH", "ammonium"],
  ["S_NO", "nitrate"],
  ["TSS", "solids"],
  ["r_O", "oxygen uptake"],
  ["OUR", "oxygen uptake"],
]);

export const isNamed = (quantity: string): boolean => QUANTITIES.has(quantity) || /^([a-z]+|COD|TKN)$/.test(quantity);

export const quantityName = (quantity: string): string => QUANTITIES.get(quantity) ?? quantity;

/** `tank5.S_NH` is ammonium in tank5. */
export function quantityLabel(measures: string): string {
  const [place, quantity] = measures.split(".");
  if (quantity === undefined) return measures;
  const link = /^(flow|inlet|outlet|aerator|return|waste)$/.test(quantity) ? "of" : "in";
  return `${quantityName(quantity)} ${link} ${/^(influent|effluent|respirometer|settler|basin|bypass)$/.test(place) ? `the ${place}` : place}`;
}

export const capitalised = (text: string): string =>
  text.replace(/^[a-z](?=[a-z]*( |$))/, (first) => first.toUpperCase());

export const count = (number: number, one: string, many: string): string =>
  `${number}\u00a0${number === 1 ? one : many}`;

export function figure(value: number): string {
  const size = Math.abs(value);
  if (size < 0.005 && size > 1e-5) return value.toPrecision(1);
  const text = value.toFixed(size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 || size <= 1e-5 ? 2 : 3);
  return text.replace(/^-(?=[0.]+$)/, "");
}

/** For a setting, which needs no trailing zeros. */
export const round = (value: number): string => String(Number(value.toPrecision(Math.abs(value) < 1000 ? 3 : 5)));

export const unitLabel = (unit: string): string =>
  unit === "-" ? "" : unit.replace(/ (COD|N|O2)\b/g, "").replace(/m3\b/g, "m³");

export function span(duration: number): string {
  const parts: [number, string][] = [
    [Math.floor(duration / DAY), "d"],
    [Math.floor((duration % DAY) / HOUR), "h"],
    [duration < DAY ? Math.floor((duration % HOUR) / MINUTE) : 0, "min"],
  ];
  return parts.flatMap(([number, unit]) => (number > 0 ? `${number}\u00a0${unit}` : [])).join(" ") || "0\u00a0min";
}

/** The twin estimates at each step or respirogram. A figure much older than that shows its age. */
export const ageNote = (when: number, now: number): string | undefined =>
  now - when > 2 * HOUR ? `${span(now - when)} ago` : undefined;

export const sensorLabel = ({ place, quantity }: SensorDetail): string =>
  place === null ? "" : quantityLabel(`${place}.${quantity}`);
