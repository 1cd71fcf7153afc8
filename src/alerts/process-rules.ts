import { DAY, HOUR, localTime, MINUTE } from "../plant/time.ts";
import { SETBACK } from "../twin/acclimatisation.ts";
import type { Assessment } from "../twin/assessment.ts";
import { alarmingLoss, follow, type HealthyLevel, newHealthyLevel } from "./healthy-level.ts";
import { finding, type Verdict } from "./life-cycle.ts";

/** What the rules remember, and may ask. */
export interface RuleContext {
  timezone: string;
  levels: Record<string, HealthyLevel>;
  /** By parameter: the furthest that acclimatisation has come. */
  progress: Record<string, { best: number; time: number }>;
  isFiring(kind: Verdict["kind"], subject: string): boolean;
}

export type Rule = (assessment: Assessment, context: RuleContext) => Verdict[];

export const GROWTH = "nitrifier growth";
export const CAPACITY = "nitrification capacity";

const TOXIC_LOSS = 0.2;
const AERATION_LOSS = 0.2;

const percent = (share: number): string => `${Math.round(100 * share)} %`;

function lossOf(
  name: string,
  value: number,
  { time, roughness }: Assessment,
  context: RuleContext,
  inAlert: boolean,
): [number, HealthyLevel] {
  context.levels[name] ??= newHealthyLevel(value, time, roughness);
  const healthy = context.levels[name];
  follow(healthy, value, time, inAlert);
  return [1 - value / healthy.level, healthy];
}

/**
 * The nitrifiers are slower, and the sludge as a whole can nitrify less. Both must hold: rain washes sludge to the
 * settler and lowers only the capacity, and a wrong guess of the biomass moves only the growth rate.
 */
export const toxicity: Rule = (assessment, context) => {
  const { nitrifiers } = assessment;
  if (!nitrifiers) return [];
  const inAlert = context.isFiring("toxicity", "nitrifiers");
  const [loss, healthy] = lossOf(GROWTH, nitrifiers.growth.value, assessment, context, inAlert);
  const [capacityLoss] = lossOf(CAPACITY, nitrifiers.capacity, assessment, context, inAlert);
  const limit = alarmingLoss(healthy, TOXIC_LOSS);
  const leastLoss = loss - (2 * nitrifiers.growth.deviation) / healthy.level;
  return [
    {
      kind: "toxicity",
      subject: "nitrifiers",
      finding: finding(loss > limit && leastLoss > limit / 2 && capacityLoss > limit / 2, loss < 0.8 * limit),
      severity: "critical",
      message:
        `Nitrifier activity is ${percent(loss)} below this plant's healthy level, after allowing for temperature, load and ` +
        "air. A toxic inflow is likely: check the influent, and divert it if you can.",
      allClear: "Nitrifier activity is back near its healthy level.",
      // A loss that is both large and certain need not be seen twice.
      onDelay: leastLoss > 1.5 * limit ? 0 : 10 * MINUTE,
      offDelay: 2 * HOUR,
    },
  ];
};

export const aeration: Rule = (assessment, context) => {
  const inAlert = context.isFiring("aeration", "blowers");
  const tanks = assessment.aeration.map(({ tank, value, deviation }) => {
    const [loss, healthy] = lossOf(`aeration of ${tank}`, value, assessment, context, inAlert);
    const limit = alarmingLoss(healthy, AERATION_LOSS);
    return {
      tank,
      loss,
      weak: loss > limit && loss - (2 * deviation) / healthy.level > limit / 2,
      well: loss < 0.6 * limit,
    };
  });
  if (tanks.length === 0) return [];
  const weak = tanks.filter((tank) => tank.weak).map(({ tank, loss }) => `${percent(loss)} in ${tank}`);
  return [
    {
      kind: "aeration",
      subject: "blowers",
      finding: finding(
        weak.length > 0 && !context.isFiring("toxicity", "nitrifiers"),
        tanks.every(({ well }) => well),
      ),
      severity: "warning",
      message: `Oxygen transfer is below its healthy level, by ${weak.join(", ")}. Check the blowers and the diffusers.`,
      allClear: "Oxygen transfer is back near its healthy level.",
      onDelay: 30 * MINUTE,
      offDelay: HOUR,
    },
  ];
};

export const acclimatisation: Rule = ({ acclimatisation: parameters, time }, context) => {
  if (parameters.length === 0) return [];
  const judged = parameters.map(({ parameter, shown, value, deviation }) => {
    const sure = value - 2 * deviation;
    context.progress[parameter] ??= { best: sure, time };
    const progress = context.progress[parameter];
    // The best fades, so that a sludge that settles at a lower level for good is let be.
    progress.best = Math.max(sure, progress.best - (0.02 * (time - progress.time)) / DAY);
    progress.time = time;
    const setBack = progress.best - (value + 2 * deviation) > Math.log(SETBACK);
    return { setBack, recovered: progress.best - value < Math.log(SETBACK) / 2, text: `${parameter} is now ${shown}` };
  });
  const setBack = judged.filter((parameter) => parameter.setBack).map(({ text }) => text);
  return [
    {
      kind: "acclimatisation",
      subject: "sludge",
      finding: finding(
        setBack.length > 0,
        judged.every(({ recovered }) => recovered),
      ),
      severity: "warning",
      message: `The sludge has lost its acclimatisation (${setBack.join(", ")}). A new surfactant is likely: expect more COD in the effluent.`,
      allClear: "The sludge is acclimatised again.",
      onDelay: HOUR,
      offDelay: 12 * HOUR,
    },
  ];
};

export const effluent: Rule = ({ limits, time }, { timezone }) =>
  limits.map(({ quantity, limit, unit, peak, passedAt }) => {
    const when = passedAt === time ? "is over" : `is forecast to pass, at ${localTime(passedAt ?? time, timezone)},`;
    const [shownLimit, shownPeak] = [limit, peak].map((value) => `${Number(value.toPrecision(3))} ${unit}`);
    return {
      kind: "effluent",
      subject: quantity,
      finding: finding(passedAt !== undefined, peak < 0.85 * limit),
      severity: "warning",
      message: `${quantity} ${when} its limit of ${shownLimit}, and may reach ${shownPeak} within six hours.`,
      allClear: `${quantity} is forecast to stay under its limit of ${shownLimit}.`,
      onDelay: 15 * MINUTE,
      offDelay: 2 * HOUR,
    };
  });
