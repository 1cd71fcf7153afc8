import { fileURLToPath } from "node:url";
import type { RespirogramEvent, TwinEvent } from "../src/plant/events.ts";
import type { Reading } from "../src/plant/reading.ts";
import { DAY, HOUR, MINUTE } from "../src/plant/time.ts";
import type { Incident } from "../src/simulator/incidents.ts";
import { built } from "./support/built.ts";
import { judge } from "./support/timing.ts";

const { PlantModel } = await built("model/plant-model");
const { readPlant } = await built("plant/plant");
const { replay } = await built("service/replay");
const { inVessel, isUnderWay, silence, stuckProbe, toxic } = await built("simulator/incidents");
const { normalStream } = await built("simulator/noise");
const { daily } = await built("simulator/patterns");
const { CYCLE, VirtualRespirometer } = await built("simulator/virtual-respirometer");

const DAYS = 183;
const LOSSES = [0.2, 0.35, 0.5, 1];
const LOAD_LASTS = 6 * HOUR;
/** An alarm this soon after a load has ended still belongs to it. */
const AFTERMATH = 3 * HOUR;
/** A load begins with a sample, and the calibration after it has ended by the next. */
const FIRST_CALIBRATION = 2 * CYCLE;
const PLANT_FILE = fileURLToPath(new URL("../examples/hospital/plant.yaml", import.meta.url));

/** Every other day the nitrifiers are poisoned, and on the days between, something harmless happens. */
const loads = Array.from({ length: DAYS >> 1 }, (_, i) => ({
  at: (2 * i + 1) * DAY + ((7 * i) % 12) * HOUR,
  lasts: LOAD_LASTS,
  loss: LOSSES[i % LOSSES.length],
}));
const harmless = (kind: number): { at: number; lasts: number }[] =>
  loads.filter((_, i) => i % 7 === kind).map(({ at }) => ({ at: at + DAY, lasts: (kind === 0 ? 10 : 3) * HOUR }));
const strongWater = harmless(6);
const incidents: Incident[] = [
  ...loads.map((load) => toxic(load, load.loss)),
  ...harmless(0).map((period) => inVessel(period, "fouling", { transfer: 0.75 })),
  ...harmless(1).map((period) => inVessel(period, "a dry pump", { calibration: 0 })),
  ...harmless(2).map((period) => inVessel(period, "a weak pump", { calibration: 0.75 })),
  ...harmless(3).map((period) => stuckProbe(period, "respirometer_do")),
  ...harmless(4).map((period) => silence(period, "respirometer_do")),
  ...harmless(5).map((period) => inVessel(period, "a probe that drifts", { saturation: 0.97 })),
];

function* readings(model: InstanceType<typeof PlantModel>): Generator<Reading[]> {
  const { plant } = model;
  if (!plant.respirometer) throw new Error("The example has lost its respirometer.");
  const instrument = new VirtualRespirometer(plant, plant.respirometer, { seed: 1, start: 0, incidents });
  const [normal, pattern] = [normalStream(1, "wastewater"), daily(1, 0.4)];
  for (let elapsed = 0; elapsed < DAYS * DAY; elapsed += CYCLE) {
    const strength =
      pattern(elapsed) * Math.exp(0.15 * normal()) * (strongWater.some((each) => isUnderWay(each, elapsed)) ? 3 : 1);
    yield instrument.cycle(elapsed, { COD: 600 * strength, ammonium: 30 * strength, toxicants: {} }).readings;
  }
}

/** The times at which a finding begins. */
const onsets = (curves: RespirogramEvent[], finds: (curve: RespirogramEvent) => boolean): number[] =>
  curves.filter((curve, i) => finds(curve) && !(i > 0 && finds(curves[i - 1]))).map(({ time }) => Date.parse(time));

/** Six months of a virtual respirometer: our alerts beside the two methods of Vanrolleghem et al. (1996), on the same curves. */
export async function run(): Promise<void> {
  const model = new PlantModel(readPlant(PLANT_FILE));
  const events: TwinEvent[] = [];
  for await (const batch of replay(model, readings(model)))
    events.push(...batch.filter(({ type }) => type === "alert" || type === "respirogram"));
  // The paper's methods are spared the curves that ours has found unusable.
  const curves = events.flatMap((event) => (event.type === "respirogram" && event.criteria ? event : []));
  const ratios = curves.map(({ criteria }) => Number(criteria?.aicRatio)).sort((a, b) => a - b);
  const midway = (1 + ratios[ratios.length >> 1]) / 2;

  const ours = events.flatMap((event) =>
    event.type === "alert" && event.kind === "toxicity" && event.state === "firing" ? Date.parse(event.time) : [],
  );
  const { falseAlarms, missedAtOnce } = report("Ours", ours);
  report(
    "Peak slope, height or area down by 20 %",
    onsets(curves, ({ inhibition }) => Object.values(inhibition ?? {}).some((loss) => loss > 20)),
  );
  for (const limit of [1.5, midway])
    report(
      `AIC ratio under ${limit.toFixed(2)}`,
      onsets(curves, ({ criteria }) => Number(criteria?.aicRatio) < limit),
    );
  judge("no false alarm", falseAlarms === 0);
  judge("every loss of 35 % or more found by the end of the first calibration", missedAtOnce === 0);
}

function report(method: string, alarms: number[]): { falseAlarms: number; missedAtOnce: number } {
  const delayOf = ({ at }: { at: number }): number =>
    (alarms.find((time) => time >= at && time <= at + LOAD_LASTS + AFTERMATH) ?? Number.POSITIVE_INFINITY) - at;
  const falseAlarms = alarms.filter(
    (time) => !loads.some(({ at }) => time >= at && time <= at + LOAD_LASTS + AFTERMATH),
  ).length;
  console.log(`${method}: ${falseAlarms} false alarms in ${DAYS} days`);
  for (const loss of LOSSES) {
    const delays = loads.filter((load) => load.loss === loss).map(delayOf);
    const found = delays.filter(Number.isFinite).sort((a, b) => a - b);
    const median = found.length > 0 ? `, after a median of ${Math.round(found[found.length >> 1] / MINUTE)} min` : "";
    console.log(`  ${100 * loss} % inhibition: ${found.length} of ${delays.length} found${median}`);
  }
  return {
    falseAlarms,
    missedAtOnce: loads.filter((load) => load.loss >= 0.35 && delayOf(load) > FIRST_CALIBRATION + MINUTE).length,
  };
}
