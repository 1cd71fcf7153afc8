import type { Outcome } from "../../plant/protection.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import type { Scene } from "./rehearsal.ts";
import type { StandIn } from "./stand-in.ts";

/** An outcome, with the oxygen demand in kg that the river gets on top of what an undisturbed plant would send. */
export interface Judged extends Outcome {
  harm: number;
}

/** Recovered is this near an undisturbed plant: in mg N/l and as a share of its ammonium, and as a share of its nitrifiers. */
const NEAR = { ammonium: 0.3, share: 0.2, capacity: 0.1 };
/** The effects of a load or a plan have all shown by this long after it ends. */
const AFTERMATH = DAY;
const OXYGEN_PER_NITROGEN = 4.57;

const rounded = (value: number): number => Number(value.toPrecision(3));

/** Keeps the scenes of one run, so that several others can be held against it. */
export function remembered(run: Iterator<Scene>): (index: number) => Scene {
  const scenes: Scene[] = [];
  return (index) => {
    while (scenes.length <= index) scenes.push(run.next().value);
    return scenes[index];
  };
}

/** Reads a run until the plant has recovered. `over` is when the load and the plan have both ended. */
export function judge(
  { ammonium = "", system }: StandIn,
  run: Iterable<Scene>,
  undisturbed: (index: number) => Scene,
  over: number,
): Judged {
  const { plant, process } = system.flowsheet.model;
  const capacity = `mixed.${process.roles.nitrification}`;
  const start = undisturbed(0).time;
  let [peak, index, disturbedAt, isWell] = [0, -1, start, true];
  let [last, fullAt]: [Scene, number?] = [undisturbed(0)];
  for (last of run) {
    const usual = undisturbed(++index).value;
    const { time, value } = last;
    peak = Math.max(peak, value(ammonium));
    if (value("basin.volume") > 0.98 * (plant.protection?.calamityBasin ?? Number.POSITIVE_INFINITY)) fullAt ??= time;
    isWell =
      value(ammonium) - usual(ammonium) <= Math.max(NEAR.ammonium, NEAR.share * usual(ammonium)) &&
      value(capacity) >= (1 - NEAR.capacity) * usual(capacity);
    if (!isWell) disturbedAt = time;
    if (time >= Math.max(over, disturbedAt) + AFTERMATH) break;
  }
  const demand = ({ sent }: Scene): number =>
    sent.untreatedCod + sent.effluentCod + OXYGEN_PER_NITROGEN * (sent.untreatedNitrogen + sent.effluentAmmonium);
  return {
    peakAmmonium: rounded(peak),
    untreatedCod: rounded(Math.round(last.sent.untreatedCod) / 1000),
    untreatedNitrogen: rounded(Math.round(last.sent.untreatedNitrogen) / 1000),
    daysToRecover: isWell ? rounded((disturbedAt - start) / DAY) : null,
    basinHours: fullAt === undefined ? null : rounded((fullAt - start) / HOUR),
    harm: (demand(last) - demand(undisturbed(index))) / 1000,
  };
}

/** The highest ammonium until the aftermath is over, or the first that is over `limit`. */
export function peakOf(
  { ammonium = "" }: StandIn,
  run: Iterable<Scene>,
  over: number,
  limit = Number.POSITIVE_INFINITY,
): number {
  let peak = 0;
  for (const { time, value } of run) {
    peak = Math.max(peak, value(ammonium));
    if (peak > limit || time >= over + AFTERMATH) break;
  }
  return peak;
}
