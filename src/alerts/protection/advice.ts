import type { Plant } from "../../plant/plant.ts";
import type { Protection } from "../../plant/protection.ts";
import { localTime } from "../../plant/time.ts";
import type { Options } from "../../twin/foresight/foresight.ts";
import { figure, percent } from "../rule.ts";

type Option = Options["options"][number];

/** Advice that has been given stands until another action does this many times less harm. */
const CLEARLY_BETTER = 2;

/**
 * After Table 1 of Vanrolleghem et al. (1996). The basin spares both the plant and the river, so it comes first. Where
 * nothing that spares the river is enough, a short pollution is weighed against a long one, by their oxygen demand.
 */
export function choose({ options, ammoniumLimit }: Options, earlier?: Protection): Option {
  const none = options[options.length - 1];
  const suffices = ({ action, peakAmmonium }: Option): boolean => action !== "bypass" && peakAmmonium <= ammoniumLimit;
  if (suffices(none)) return none;
  const harm = (option: Option): number => option.harm / (option.action === earlier ? CLEARLY_BETTER : 1);
  return options.find(suffices) ?? options.reduce((best, option) => (harm(option) < harm(best) ? option : best));
}

export function orderFor(action: Protection, { protection }: Plant): string {
  return {
    "calamity-basin": "Divert the influent to the calamity basin",
    "sludge-storage": `Put ${percent(protection?.sludgeStorage ?? 0)} of the sludge into storage`,
    bypass: "Open the bypass",
    none: "Keep treating",
  }[action];
}

export function adviceText(advised: Option, { options, ammoniumLimit }: Options, plant: Plant, time: number): string {
  const { action, actBy, peakAmmonium, untreatedCod, basinHours } = advised;
  const none = options[options.length - 1];
  const deadline =
    actBy && Date.parse(actBy) > time ? `, by ${localTime(Date.parse(actBy), plant.timezone)} at the latest` : "";
  const recovery = none.daysToRecover === null ? "more than a month" : `${figure(none.daysToRecover)} days`;
  const unaided = `${figure(none.peakAmmonium)} mg N/l, and the sludge needs ${recovery} to recover`;
  if (action === "none")
    return `Keep treating: no protective action would do the river less harm. Effluent ammonium reaches ${unaided}.`;
  return [
    `${orderFor(action, plant)} now${deadline}.`,
    `Effluent ammonium then peaks at ${figure(peakAmmonium)} mg N/l, against a limit of ${figure(ammoniumLimit)}.`,
    `Without it, it reaches ${unaided}.`,
    ...(untreatedCod > 0 ? [`${figure(untreatedCod)} kg of COD goes to the river untreated, with the toxicant.`] : []),
    ...(action === "calamity-basin"
      ? [
          basinHours === null
            ? "The basin holds the whole load."
            : `The basin is full after ${figure(basinHours)} hours.`,
        ]
      : []),
  ].join(" ");
}

/** What the options take for granted, besides the load. */
export function protectionAssumptions({ protection }: Plant): string[] {
  const { calamityBasin, sludgeStorage, toBasin, toBypass } = protection ?? {};
  return [
    "Each action starts now and lasts until the load ends.",
    ...((toBasin ?? toBypass) === undefined
      ? ["Nothing has been diverted so far: the twin has no signal from the valves."]
      : []),
    ...(calamityBasin
      ? [
          `The basin ${toBasin === undefined ? "is empty, and " : ""}keeps what it takes. Once it is full, the rest goes to the tanks.`,
        ]
      : []),
    ...(sludgeStorage ? ["Stored sludge stays healthy, and goes back once the toxicant has left the tanks."] : []),
  ];
}
