import type { Population } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import { localTime } from "../../plant/time.ts";
import { POPULATIONS } from "../../twin/foresight/toxic-load.ts";
import type { Trial } from "../../twin/respirometer/respirometer.ts";
import { alarmingLoss, type HealthyLevel, newHealthyLevel } from "../healthy-level.ts";
import { finding } from "../life-cycle.ts";
import { lossOf, percent } from "../rule.ts";
import type { Evidence } from "./evidence.ts";

export type RespirometerLevels = Partial<Record<Population, HealthyLevel>>;

/** The instrument is still being learnt in the first calibrations, and the healthy level for some more. */
const FIRST_JUDGED = 4;
const LEVEL_LEARNT = 12;
/** Sludge whose nitrifiers take less than this share of the heterotrophs' oxygen does not nitrify. */
const NITRIFYING = 0.04;
/** Fresh sludge with less than this share of the old one's activity has been poisoned already. */
const WEAKEST_FRESH = 0.6;

/** Holds a calibration's two uptake rates against their healthy levels. */
export function evidenceInRespirometer(
  { injected, activity }: Trial,
  time: number,
  plant: Plant,
  levels: RespirometerLevels,
  earlier?: Evidence,
): Evidence | undefined {
  if (!activity) return earlier;
  const { count, isRenewed, samples } = activity;
  const { loss: least, deadband } = plant.alarms.toxicity;
  const inAlert = earlier !== undefined && earlier.finding !== "normal";
  for (const population of POPULATIONS) {
    const { value } = activity[population];
    const level = levels[population]?.level;
    const isFresh = isRenewed && value > WEAKEST_FRESH * Number(level);
    // A sick sludge at the start is no reason to forget what a healthy one could do.
    if (level === undefined || isFresh || (count < FIRST_JUDGED && !inAlert))
      levels[population] = newHealthyLevel(value, time, 1);
    else if (count <= LEVEL_LEARNT && value > (1 - least / 2) * level)
      (levels[population] as HealthyLevel).level += (value - level) / Math.max(2, count - 2);
  }
  if (count < FIRST_JUDGED) return earlier;

  const nitrifies = Number(levels.nitrifiers?.level) > NITRIFYING * Number(levels.heterotrophs?.level);
  const judged = POPULATIONS.filter((population) => nitrifies || population === "heterotrophs").map((population) => {
    const { value, deviation } = activity[population];
    const [loss, healthy] = lossOf(levels, population, value, { time, roughness: 1 }, inAlert);
    const limit = alarmingLoss(healthy, least);
    const leastLoss = loss - (2 * deviation) / healthy.level;
    return {
      population,
      loss,
      limit,
      shows: loss > limit / 2 && leastLoss > 0,
      isHit: loss > limit && leastLoss > limit / 2,
    };
  });
  const showing = judged.filter(({ shows }) => shows);
  const lossIn = (population: Population): number => showing.find((each) => each.population === population)?.loss ?? 0;
  const goesOn = showing.length > 0 && earlier !== undefined && POPULATIONS.some((each) => earlier.losses[each] > 0);
  const figures = judged.map(({ population, loss }) => `${percent(Math.max(0, loss))} for the ${population}`);
  return {
    time,
    finding: finding(
      judged.some(({ isHit }) => isHit),
      judged.every(({ loss, limit }) => loss < (1 - deadband) * limit),
    ),
    losses: { nitrifiers: lossIn("nitrifiers"), heterotrophs: lossIn("heterotrophs") },
    hit: judged.filter(({ isHit }) => isHit).map(({ population }) => population),
    since: goesOn ? earlier.since : (samples?.first ?? injected),
    patience: 0,
    dilution: dilutionAfter(plant, goesOn ? (earlier.dilution ?? 0) : 0, samples),
    text: `In the respirometer, the calibration of ${localTime(injected, plant.timezone)} shows a loss of ${figures.join(" and ")}.`,
  };
}

/** Each sample adds to what the earlier ones have left, and the calibration finds what is carried over of that. */
function dilutionAfter(
  { respirometer }: Plant,
  before: number,
  samples: NonNullable<Trial["activity"]>["samples"],
): number {
  const { count = 0, dilution = 0 } = samples ?? {};
  const kept = respirometer?.carryOver ?? 1 - dilution;
  let share = before;
  for (let i = 0; i < count; i++) share = share * kept + dilution;
  return share * (respirometer?.carryOver ?? 1);
}
