import { HOUR, localTime, MINUTE } from "../plant/time.ts";
import type { Assessment } from "../twin/assessment.ts";
import type { SensorFault } from "../twin/sensors/watch.ts";
import { finding, type Verdict } from "./life-cycle.ts";
import { figure, percent, type RuleContext } from "./rule.ts";

const ALL = "all sensors";

/** In units of the probe's noise. */
const ALARMING_OFFSET = 6;
const ALARMING_GAIN = 0.2;

/** While ammonium is low, the two look much alike. */
const OR_POISON = " If a sample bears the probe out, suspect a slow poisoning.";

const CAUSES: Record<SensorFault["cause"], string> = {
  silent: "has sent nothing",
  flat: "has been stuck at one value",
  range: "has been reading outside its range",
  quality: "has been marking its readings as bad",
  clipped: "has been at the top of its range",
  zero: "has been reading zero, which it seldom does,",
  contradicted: "has stood still, while the oxygen shows that the aerator starts and stops,",
};

function verdict(subject: string, found: Verdict["finding"], message: string, onDelay = 0): Verdict {
  const allClear = subject === ALL ? "Readings are coming again." : `${subject} is working normally again.`;
  return {
    kind: "sensor",
    subject,
    finding: found,
    severity: "warning",
    message,
    allClear,
    onDelay,
    offDelay: 30 * MINUTE,
  };
}

/** By subject: what the respirometer's curves show to be wrong. */
type Troubles = ReadonlyMap<string, string | undefined>;

/** A respirometer that has lost its readings needs no second alert for the calibrations that it misses. */
export function troubleVerdicts(troubles: Troubles, { model, firing }: RuleContext): Verdict[] {
  const isKnown = firing("sensor", ALL) ?? firing("sensor", model.plant.respirometer?.oxygen ?? ALL);
  return [...troubles].map(([subject, trouble]) =>
    verdict(
      subject,
      finding(trouble !== undefined && !(isKnown && subject === "respirometer"), trouble === undefined && !isKnown),
      trouble ?? "",
    ),
  );
}

/** One alert for each sensor, whatever ails it, and one in all when the whole link is down. */
export function sensorVerdicts(assessment: Assessment, context: RuleContext, troubles: Troubles): Verdict[] {
  const { faults, heard, offsets, roughness, state } = assessment;
  const { timezone, sensors: all } = context.model.plant;
  const { ammonium } = context.model.process.roles;
  const sensors = [...all.keys()];
  const since = (time: number): string => `since ${localTime(time, timezone)}`;
  const silent = faults.filter(({ cause }) => cause === "silent");
  const linkDown = heard.length === 0 && [...all.values()].filter(({ every }) => every !== "irregular").length > 1;

  // Poison may hit more than the model tracks, and a probe is then no more suspect than the model.
  const poisoned = context.firing("toxicity");
  const lastHeard = Math.max(0, ...silent.map((fault) => fault.since));
  const link = verdict(
    ALL,
    finding(linkDown && silent.length > 0, heard.length > 0),
    `No readings have come ${since(lastHeard)}. The twin runs on its model alone: check the link to the plant.`,
  );
  const each = sensors
    .filter((sensor) => !troubles.get(sensor))
    .map((sensor) => {
      const fault = faults.find((candidate) => candidate.sensor === sensor);
      if (fault?.cause === "silent" && (linkDown || context.firing("sensor", ALL)))
        return verdict(sensor, "unsure", "");
      if (fault)
        return verdict(
          sensor,
          "abnormal",
          `${sensor} ${CAUSES[fault.cause]} ${since(fault.since)}. Check the instrument.`,
        );

      const offset = state === "tracking" ? offsets.find((candidate) => candidate.sensor === sensor) : undefined;
      if (!offset) return verdict(sensor, heard.includes(sensor) ? "normal" : "unsure", "");
      const errors = errorsOf(offset, roughness);
      const alarming = errors.find(({ size, limit, deviation }) => size > limit && size > 3 * deviation);
      const isWell = errors.every(({ size, limit }) => size < limit / 2) && heard.includes(sensor);
      const message =
        `${sensor} reads ${alarming?.text} for the other sensors and the model. ` +
        "The twin's value stands in: clean and calibrate the probe." +
        (offset.value > 0 && all.get(sensor)?.measures?.endsWith(`.${ammonium}`) ? OR_POISON : "");
      return verdict(sensor, finding(alarming !== undefined && !poisoned, isWell), message, HOUR);
    });
  return [link, ...each, ...troubleVerdicts(troubles, context)];
}

interface ProbeError {
  size: number;
  limit: number;
  deviation: number;
  text: string;
}

function errorsOf(
  { value, deviation, noise, unit, gain }: Assessment["offsets"][number],
  roughness: number,
): ProbeError[] {
  const error = (off: number, limit: number, deviation: number, shown: (size: number) => string): ProbeError => {
    const size = Math.abs(off);
    return {
      size,
      limit: limit * Math.sqrt(roughness),
      deviation,
      text: `${shown(size)} too ${off > 0 ? "high" : "low"}`,
    };
  };
  const offset = error(value, ALARMING_OFFSET * noise, deviation, (size) => `${figure(size)} ${unit}`);
  return gain ? [offset, error(gain.value - 1, ALARMING_GAIN, gain.deviation, percent)] : [offset];
}
