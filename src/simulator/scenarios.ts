import { fileURLToPath } from "node:url";
import { InputError, quoted, suggest } from "../plant/input-error.ts";
import { DAY, HOUR, MINUTE } from "../plant/time.ts";
import { type Incident, newSurfactant, rain, stuckProbe, toxic, toxicant } from "./incidents.ts";
import { daily, dailyFeeds, onOff } from "./patterns.ts";
import type { Scenario } from "./scenario.ts";

const example = (path: string): string => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));

// Vanrolleghem et al. (1996) give the whole sludge's curve. The nitrifiers' curve and the decay are illustrative.
const CREOLINE = {
  IC20: "7.5 ppm",
  IC50: "40 ppm",
  decay: "1 1/d",
  inhibits: { mu_max_H: {}, mu_max_A: { IC20: "4.5 ppm", IC50: "7 ppm" } },
};

export const creolineFor = (lasts: number, at = DAY + 9 * HOUR + 55 * MINUTE): Incident =>
  toxicant({ at, lasts }, "creoline", 380, CREOLINE);

function hospital(about: string, incident: Incident): Scenario {
  return {
    about,
    plantFile: example("hospital/works.yaml"),
    duration: 4 * DAY,
    runIn: 3 * DAY,
    every: 5 * MINUTE,
    inputs: { flow: daily(230 / 24, 0.3) },
    incidents: [incident],
  };
}

export const SCENARIOS = {
  cadmium: {
    about: "Cadmium cuts the nitrifiers' growth rate from 0.94 to 0.075 1/d in an intermittently aerated reactor",
    plantFile: example("carrousel/plant.yaml"),
    duration: 4 * DAY,
    runIn: 20 * DAY,
    every: MINUTE,
    slower: { nh4: 5 * MINUTE, no3: 5 * MINUTE },
    inputs: { aerator: onOff(15 * MINUTE, 30 * MINUTE) },
    incidents: [toxic({ at: DAY + 12 * HOUR, lasts: 8 * HOUR }, 1 - 0.075 / 0.94)],
  },
  benchmark: {
    about: "The IWA benchmark plant meets a toxic load, then rain and a stuck probe",
    plantFile: example("bsm1/plant.yaml"),
    duration: 5 * DAY,
    runIn: 3 * DAY,
    every: 5 * MINUTE,
    inputs: { flow: daily(18_446 / 24, 0.35), cod_in: daily(375, 0.2), nh4_in: daily(31, 0.25, 10 * HOUR) },
    incidents: [
      toxic({ at: DAY + 12 * HOUR, lasts: 8 * HOUR }, 0.6),
      rain({ at: 3 * DAY + 6 * HOUR, lasts: 8 * HOUR }, 2, "flow", ["cod_in", "nh4_in"]),
      stuckProbe({ at: 4 * DAY + 4 * HOUR, lasts: 8 * HOUR }, "no3_5"),
    ],
  },
  textile: {
    about: "A sequencing batch reactor is fed a new surfactant, and acclimatises to it",
    plantFile: example("textile/plant.yaml"),
    duration: 20 * DAY,
    runIn: 0,
    every: 10 * MINUTE,
    slower: { feed_cod: DAY, nio: 6 * HOUR },
    inputs: { feed_cod: dailyFeeds(500, 530, 470, 515, 485) },
    incidents: [newSurfactant(7 * DAY, { K_S1: 4, K_I: 0.3 })],
  },
  "hospital-a2": hospital(
    "An unknown toxicant stops nitrification at a hospital's works, and spares the heterotrophs",
    toxic({ at: DAY + 15 * HOUR, lasts: 9 * HOUR }, 0.95),
  ),
  "hospital-d1": hospital("Creoline is stopped at 5 ppm in the tanks, and does no harm", creolineFor(30 * MINUTE)),
  "hospital-d2": hospital("Creoline reaches 25 ppm in the tanks, and ammonium rises", creolineFor(135 * MINUTE)),
  "hospital-8h": hospital("Creoline comes for 8 hours, and no one acts on the advice", creolineFor(8 * HOUR)),
} satisfies Record<string, Scenario>;

export const DEFAULT_SCENARIO = "cadmium";

export function scenarioNamed(name: string): Scenario {
  const known = new Map<string, Scenario>(Object.entries(SCENARIOS));
  const scenario = known.get(name);
  if (!scenario) throw new InputError(`${quoted(name)} is no scenario. ${suggest(name, known.keys())}`);
  return scenario;
}
