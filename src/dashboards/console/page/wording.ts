import type { AlertEvent, StatusEvent } from "../../../plant/events.ts";
import { DAY, HOUR, MINUTE } from "../../../plant/time.ts";

export const STATES: Record<StatusEvent["state"], string> = {
  waiting: "Waiting for readings.",
  learning: "The twin is getting to know the plant.",
  tracking: "The plant is running normally.",
  "model-only": "The twin cannot follow the readings, and runs on its model alone.",
};

export function troubleOf({ kind, subject, message }: AlertEvent): string {
  const sentences: Record<string, string> = {
    toxicity: "Something toxic is slowing the sludge.",
    sensor: subject === "all sensors" ? "No readings are coming in." : `The sensor ${subject} cannot be trusted.`,
    aeration: "The aeration is giving too little oxygen.",
    effluent: `The limit on ${quantityLabel(subject)} is at risk.`,
    acclimatisation: "The sludge is not yet used to its feed.",
  };
  return sentences[kind] ?? message;
}

const PARAMETERS = new Map([
  ["mu_max_A", { title: "Nitrifier growth rate", symbol: "μmaxA" }],
  ["mu_max_H", { title: "Heterotroph growth rate", symbol: "μmaxH" }],
  ["K_S1", { title: "Half-saturation of hydrolysis", symbol: "K_S1" }],
  ["K_I", { title: "Inhibition constant", symbol: "K_I" }],
  ["load", { title: "Wastewater strength", symbol: "1 is nominal" }],
  ["nitrification_capacity", { title: "Nitrification capacity", symbol: "" }],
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
]);

/** `tank5.S_NH` is ammonium in tank5. */
export function quantityLabel(measures: string): string {
  const [place, quantity] = measures.split(".");
  return `${QUANTITIES.get(quantity) ?? quantity} in ${place === "effluent" ? "the effluent" : place}`;
}

export function figure(value: number): string {
  const size = Math.abs(value);
  const text = value.toFixed(size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3);
  if (size < 0.005 && size > 1e-9) return value.toPrecision(1);
  return text.replace(/^-(?=[0.]+$)/, "");
}

export const unitLabel = (unit: string): string => (unit === "-" ? "" : unit);

export function span(duration: number): string {
  const parts: [number, string][] = [
    [Math.floor(duration / DAY), "d"],
    [Math.floor((duration % DAY) / HOUR), "h"],
    [duration < DAY ? Math.floor((duration % HOUR) / MINUTE) : 0, "min"],
  ];
  return parts.flatMap(([count, unit]) => (count > 0 ? `${count} ${unit}` : [])).join(" ") || "0 min";
}
