import { HOUR, MINUTE } from "../../plant/time.ts";
import type { Assessment } from "../../twin/assessment.ts";
import { alarmingLoss } from "../healthy-level.ts";
import { finding } from "../life-cycle.ts";
import { badSupport, lossOf, percent, probesIn, type RuleContext } from "../rule.ts";
import type { Evidence } from "./evidence.ts";

export const GROWTH = "nitrifier growth";
export const CAPACITY = "nitrification capacity";

/** The tanks show a loss about this long after its cause. */
const SHOWING = 30 * MINUTE;
/** One step, two or three. Air that comes back raises the oxygen as a poison does, until the ammonium falls. */
const PATIENCE = { plain: 0, usual: 10 * MINUTE, afterWeakAir: 25 * MINUTE };
const AIR_SETTLES = 2 * HOUR;

/**
 * The nitrifiers are slower, and the sludge as a whole can nitrify less. Both must hold: rain washes sludge to the
 * settler and lowers only the capacity, and a wrong guess of the biomass moves only the growth rate.
 */
export function evidenceInTanks(
  assessment: Assessment,
  context: RuleContext,
  earlier?: Evidence,
): Evidence | undefined {
  const { nitrifiers, time, state } = assessment;
  // Only a twin that knows the plant, and is following it, may judge.
  if (state !== "tracking")
    return earlier && earlier.finding !== "normal" ? { ...earlier, finding: "unsure" } : undefined;
  if (!nitrifiers) return undefined;
  const { levels, model } = context;
  const settings = model.plant.alarms.toxicity;
  const inAlert = context.firing("toxicity") !== undefined;
  const [loss, healthy] = lossOf(levels, GROWTH, nitrifiers.growth.value, assessment, inAlert);
  const [capacityLoss] = lossOf(levels, CAPACITY, nitrifiers.capacity, assessment, inAlert);
  const limit = alarmingLoss(healthy, settings.loss);
  const leastLoss = loss - (2 * nitrifiers.growth.deviation) / healthy.level;
  const isHit = loss > limit && leastLoss > limit / 2 && capacityLoss > limit / 2;
  const isPlain = leastLoss > 1.5 * limit;
  // With little ammonium to work on, recovered nitrifiers cannot show the last of their recovery.
  const isInDoubt = loss < limit && leastLoss < limit / 4;
  const shows = loss > limit / 2;
  const weakAirAt = context.firing("aeration") ? time : earlier?.weakAirAt;
  const isAirUnsettled = weakAirAt !== undefined && time - weakAirAt < AIR_SETTLES;
  return {
    time,
    finding: finding(isHit, loss < (1 - settings.deadband) * limit || isInDoubt),
    losses: { nitrifiers: shows ? loss : 0, heterotrophs: 0 },
    hit: isHit ? ["nitrifiers"] : [],
    since: shows && earlier?.losses.nitrifiers ? earlier.since : time - SHOWING,
    patience: PATIENCE[isAirUnsettled ? "afterWeakAir" : isPlain ? "plain" : "usual"],
    weakAirAt,
    // No faulty sensor explains a plain loss, and a poisoning must not hide behind one.
    restsOn: isPlain ? undefined : (badSupport(assessment, probesIn(model)) ?? strayProbe(assessment, context)),
    text: `In the tanks, the nitrifiers' growth rate is ${percent(loss)} below its healthy level, after allowing for temperature, load and air.`,
  };
}

/** An ammonium or oxygen probe that is known to be off, unless another of its kind is not. Part of its error reads as a loss. */
function strayProbe({ faults }: Assessment, { model, firing }: RuleContext): string | undefined {
  const { ammonium, oxygen } = model.process.roles;
  const inUse = [...model.plant.sensors.values()].filter(({ name }) => !faults.some(({ sensor }) => sensor === name));
  return [ammonium, oxygen]
    .map((component) => inUse.filter(({ measures }) => measures?.endsWith(`.${component}`)).map(({ name }) => name))
    .find((probes) => probes.length > 0 && probes.every((name) => firing("sensor", name)))?.[0];
}
