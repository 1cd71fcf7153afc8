import { DAY, HOUR, localTime, MINUTE } from "../plant/time.ts";
import { SETBACK } from "../twin/acclimatisation.ts";
import { alarmingLoss } from "./healthy-level.ts";
import { finding } from "./life-cycle.ts";
import { badSupport, lossOf, percent, probesIn, type Rule } from "./rule.ts";

export const aeration: Rule = (assessment, context) => {
  const { model, levels } = context;
  const { loss: least, deadband } = model.plant.alarms.aeration;
  const inAlert = context.firing("aeration") !== undefined;
  const tanks = assessment.aeration.map(({ tank, value, deviation }) => {
    const [loss, healthy] = lossOf(levels, `aeration of ${tank}`, value, assessment, inAlert);
    const limit = alarmingLoss(healthy, least);
    return {
      tank,
      loss,
      weak: loss > limit && loss - (2 * deviation) / healthy.level > limit / 2,
      well: loss < (1 - deadband) * limit,
      restsOn: badSupport(assessment, probesIn(model, `${tank}.${model.process.roles.oxygen}`)),
    };
  });
  if (tanks.length === 0) return [];
  const weak = tanks.filter((tank) => tank.weak);
  const losses = weak.map(({ tank, loss }) => `${percent(loss)} in ${tank}`);
  return [
    {
      kind: "aeration",
      subject: "blowers",
      finding: finding(
        weak.length > 0 && !context.firing("toxicity"),
        tanks.every(({ well }) => well),
      ),
      severity: "warning",
      message: `Oxygen transfer is below its healthy level, by ${losses.join(", ")}. Check the blowers and the diffusers.`,
      allClear: "Oxygen transfer is back near its healthy level.",
      restsOn: weak.every(({ restsOn }) => restsOn) ? weak[0]?.restsOn : undefined,
      onDelay: 30 * MINUTE,
      offDelay: HOUR,
    },
  ];
};

export const acclimatisation: Rule = (assessment, context) => {
  const { acclimatisation: parameters, time } = assessment;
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
      restsOn: badSupport(assessment, probesIn(context.model)),
      onDelay: HOUR,
      offDelay: 12 * HOUR,
    },
  ];
};

export const effluent: Rule = (assessment, { model }) =>
  assessment.limits.map(({ quantity, limit, unit, peak, passedAt }) => {
    const [{ time }, { timezone, alarms }] = [assessment, model.plant];
    const when = passedAt === time ? "is over" : `is forecast to pass, at ${localTime(passedAt ?? time, timezone)},`;
    const [shownLimit, shownPeak] = [limit, peak].map((value) => `${Number(value.toPrecision(3))} ${unit}`);
    return {
      kind: "effluent",
      subject: quantity,
      finding: finding(passedAt !== undefined, peak < (1 - alarms.effluent.deadband) * limit),
      severity: "warning",
      message: `${quantity} ${when} its limit of ${shownLimit}, and may reach ${shownPeak} within six hours.`,
      allClear: `${quantity} is forecast to stay under its limit of ${shownLimit}.`,
      restsOn: badSupport(assessment, probesIn(model)),
      onDelay: 15 * MINUTE,
      offDelay: 2 * HOUR,
    };
  });
