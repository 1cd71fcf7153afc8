import type { PlantModel } from "../../model/plant-model.ts";
import { cycleLength } from "../../model/programme.ts";
import { countUpTo, insert, type Series } from "../../model/series.ts";
import { simulate } from "../../model/simulate.ts";
import type { Cycle, Tank } from "../../plant/plant.ts";
import type { Reading } from "../../plant/reading.ts";
import { DAY, localTime, SECOND } from "../../plant/time.ts";
import { toInternal } from "../../plant/units.ts";
import { isOutOfRange } from "../sensors/range.ts";
import { correlation, mean } from "./statistics.ts";
import { durationText, rounded } from "./wording.ts";

/** Into how many slices a cycle is cut, and how many cycles the model runs to forget its start. */
const SLICES = 72;
const RUN_IN = 8;
/** Correlations of the probes with the model's cycle. One that is only badly calibrated stays above the first. */
const MATCH = { poor: 0.5, good: 0.8 };
/** In mg/l. */
const CLEAR_RISE = 0.3;

/** Why the readings' cycles and spells of air are not the model's. `model` has a typical value for each input. */
export function timingDoubts(model: PlantModel, readings: Reading[]): string[] {
  const { cycle, tanks, sensors } = model.plant;
  if (readings.length === 0) return [];
  const record = new Map<string, Series>([...sensors.keys()].map((name) => [name, { times: [], values: [] }]));
  const seriesOf = (name: string): Series => record.get(name) as Series;
  for (const { sensor, time, value, quality } of readings) {
    const known = sensors.get(sensor);
    if (known && quality !== "bad" && !isOutOfRange(known, value))
      insert(seriesOf(sensor), time, toInternal(value, known.unit));
  }
  const doubts = tanks.map((tank) => invertedSwitch(model, tank, seriesOf));
  if (cycle?.startsOn) doubts.push(startSignalDoubt(cycle, cycle.startsOn, seriesOf(cycle.startsOn)));
  else if (cycle) doubts.push(shiftedCycle(model, cycleLength(cycle), readings[0].time, seriesOf));
  return doubts.filter((doubt) => doubt !== undefined);
}

function invertedSwitch(
  { plant, process }: PlantModel,
  { name, aeration }: Tank,
  seriesOf: (sensor: string) => Series,
): string | undefined {
  const probe = [...plant.sensors.values()].find(({ measures }) => measures === `${name}.${process.roles.oxygen}`);
  if (!probe || !aeration?.switch) return undefined;
  const [air, oxygen] = [seriesOf(aeration.switch), seriesOf(probe.name)];
  const position = (time: number): number => Math.round(air.values[countUpTo(air.times, time) - 1]);
  const [off, on] = [0, 1].map((wanted) => mean(oxygen.values.filter((_, i) => position(oxygen.times[i]) === wanted)));
  if (!(off > 1.5 * on + CLEAR_RISE)) return undefined;
  return `${aeration.switch} looks inverted: ${probe.name} averages ${rounded(on)} mg/l while it reads 1, and ${rounded(off)} while it reads 0. It must read 1 while the air is on, and keep the probes' time.`;
}

function startSignalDoubt({ phases }: Cycle, name: string, { times }: Series): string | undefined {
  if (times.length === 0) return `No cycle starts: ${name}, named as cycle.startsOn, has no readings in the trial.`;
  const busy = DAY * phases.reduce((sum, phase) => sum + (phase.phase === "idle" ? 0 : phase.for), 0);
  const interval = (times[times.length - 1] - times[0]) / (times.length - 1);
  if (!(interval < 0.6 * busy)) return undefined;
  return `${name} reports every ${durationText(interval / SECOND)}, and each reading starts a cycle, whatever its value. So no cycle of ${durationText(busy / SECOND)} is finished. If it is a valve or a pump, keep only the readings at which it turns on.`;
}

/** Slides the model's cycle along the readings, to see where it fits. */
function shiftedCycle(
  model: PlantModel,
  period: number,
  origin: number,
  seriesOf: (sensor: string) => Series,
): string | undefined {
  const slice = period / SLICES;
  const columns = [...model.plant.sensors.values()].flatMap(({ name, measures }) => {
    const { times } = seriesOf(name);
    return measures && times.length >= SLICES / 2 && times[times.length - 1] - times[0] >= period ? name : [];
  });
  if (columns.length === 0) return undefined;
  const rows = [...simulate(model, { duration: RUN_IN * period, every: slice, columns }).rows].slice(-SLICES - 1);
  const matches = Array.from({ length: SLICES }, (_, shift) => {
    const each = columns.map((name, column) => {
      const { times, values } = seriesOf(name);
      const modelled = times.map((time) => rows[(Math.round((time - origin) / slice) + shift) % SLICES].values[column]);
      return correlation(values, modelled);
    });
    return mean(each.filter(Number.isFinite));
  });
  const best = Math.max(...matches);
  if (!(matches[0] < MATCH.poor && best > MATCH.good)) return undefined;
  const shift = matches.indexOf(best) * slice;
  return `The data seems to begin about ${durationText(shift / SECOND)} into a cycle, but without cycle.startsOn its first reading starts one. Add startsOn, or begin the data at the start of a cycle: about ${localTime(origin + period - shift, model.plant.timezone)}.`;
}
