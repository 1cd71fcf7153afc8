import type { ByPopulation } from "../../twin/foresight/toxic-load.ts";
import type { Verdict } from "../life-cycle.ts";

/** What one source last said of the sludge. */
export interface Evidence {
  time: number;
  finding: Verdict["finding"];
  /** The share of each population's activity that is lost, where that stands out from the scatter. */
  losses: ByPopulation;
  /** The populations whose loss is alarming by itself. */
  hit: (keyof ByPopulation)[];
  /** When the loss began. */
  since: number;
  /** How long it must stand before it is believed. */
  patience: number;
  /** The tanks': when an aeration alert was last firing. */
  weakAirAt?: number;
  restsOn?: string;
  /** The respirometer's: the share of the vessel that is wastewater from the time of the loss. */
  dilution?: number;
  text: string;
}

export type Source = "respirometer" | "tanks";
