import type { PlantModel } from "../../model/plant-model.ts";
import { HOUR, localTime } from "../../plant/time.ts";
import type { Foresight } from "../../twin/foresight/foresight.ts";
import { POPULATIONS, responseOf, SATURATION, strengthFor, type ToxicLoad } from "../../twin/foresight/toxic-load.ts";
import { figure, percent } from "../rule.ts";
import type { Evidence, Source } from "../toxicity/evidence.ts";

/** A toxic load, with how it is known. */
export interface InferredLoad extends ToxicLoad {
  source: Source;
  /** The sludge had all but stopped, so the strength is the least that would do that. */
  isAtLeast: boolean;
  /** How long the operator has said that it lasts. */
  stated: number | null;
}

const USUAL_DURATION = 8 * HOUR;
/** A load that the respirometer still sees is taken to go on for at least this long. */
const GOING_ON = 2 * HOUR;

/** The influent's strength: from the respirometer's loss and dilution, or else from what the tanks have taken in. */
export function inferLoad(
  model: PlantModel,
  foresight: Foresight,
  [source, evidence]: [Source, Evidence],
  time: number,
  earlier: InferredLoad | null,
): InferredLoad {
  const { losses, dilution } = evidence;
  const known = earlier?.source === source ? earlier : undefined;
  const since = Math.min(evidence.since, earlier?.since ?? time);
  const [nitrifiers, heterotrophs] = POPULATIONS.map((population) => {
    if (dilution)
      return Math.max(strengthFor(model, population, losses[population]) / dilution, known?.strength[population] ?? 0);
    return population === "nitrifiers" ? foresight.strengthBehind(losses.nitrifiers, since, time) : 0;
  });
  const isAtLeast = POPULATIONS.some((population) => losses[population] >= SATURATION) || Boolean(known?.isAtLeast);
  const load = {
    source,
    since,
    until: time,
    strength: { nitrifiers, heterotrophs },
    isAtLeast,
    stated: earlier?.stated ?? null,
  };
  return { ...load, until: endOf(load, time) };
}

export function endOf({ source, since, stated }: InferredLoad, time: number): number {
  const expected = since + (stated ?? USUAL_DURATION);
  return source === "respirometer" && expected <= time ? time + GOING_ON : expected;
}

export function assumptionsOf(model: PlantModel, load: InferredLoad): string[] {
  const { source, since, until, strength, isAtLeast, stated } = load;
  const [began, ends] = [since, until].map((time) => localTime(time, model.plant.timezone));
  const basis =
    until - since === stated ? "as the operator said" : "which is a guess: tell the twin if you know better";
  const strengths = POPULATIONS.filter((population) => strength[population] > 0).map((population) => {
    const like = responseOf(model, population)?.like;
    const equal = like ? `, like ${figure(strength[population] * like.IC50)} mg/l of ${like.name}` : "";
    return `${figure(strength[population])} times the ${population}' IC50${equal}`;
  });
  const { like, decay = 0 } = responseOf(model, "nitrifiers") ?? {};
  return [
    `The load began at ${began} and lasts ${figure((until - since) / HOUR)} hours, until ${ends}, ${basis}.`,
    `Judged by the ${source}, the influent holds ${isAtLeast ? "at least " : ""}${strengths.join(", and ") || "no toxicant"}.`,
    `The toxicant ${like ? `acts like ${like.name}` : "halves a rate at its IC50"}, stays dissolved, and ${decay > 0 ? `decays by ${percent(1 - Math.exp(-decay))} a day` : "does not decay"}.`,
    "Flow and load follow their usual daily pattern.",
  ];
}
