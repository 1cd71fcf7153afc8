import { DAY, HOUR } from "../../src/plant/time.ts";
import { daily } from "../../src/simulator/patterns.ts";
import { CYCLE, VirtualRespirometer } from "../../src/simulator/virtual-respirometer.ts";
import { projectPath } from "../support/cli.ts";
import { eventsOf, START, toldAs } from "../support/virtual.ts";

export const HOSPITAL = projectPath("examples/hospital/plant.yaml");

export const hours = (from, lasting) => ({ at: from * HOUR, lasts: lasting * HOUR });

const swing = daily(1, 0.4);

/** The readings of a virtual respirometer on the hospital's influent, and the true values of each calibration by its hour. */
export function record(model, { lasting, incidents = [], values = {}, strength = () => 1, toxicants = () => ({}) }) {
  const { plant, doseResponses } = model;
  const instrument = new VirtualRespirometer(plant, plant.respirometer, {
    seed: 3,
    start: START,
    incidents,
    values,
    doseResponses,
  });
  const [readings, truths] = [[], new Map()];
  for (let elapsed = 0; elapsed < lasting * HOUR; elapsed += CYCLE) {
    const size = swing((5 * elapsed) % DAY) * strength(elapsed / HOUR);
    const cycle = instrument.cycle(elapsed, {
      COD: 600 * size,
      ammonium: 30 * size,
      toxicants: toxicants(elapsed / HOUR),
    });
    readings.push(...cycle.readings);
    truths.set(elapsed / HOUR, cycle.truth);
  }
  return { readings, truths };
}

export async function watchRespirometer(run, edit = undefined) {
  const model = toldAs(HOSPITAL, edit);
  const { readings, truths } = record(model, run);
  const events = await eventsOf(model, readings);
  const curves = events
    .filter(({ type }) => type === "respirogram")
    .map((event) => {
      const at = Math.round((Date.parse(event.injected) - START) / CYCLE) / 2;
      return { ...event, at, truth: truths.get(at) };
    });
  return { events, curves, calibrations: curves.filter(({ kind }) => kind === "calibration") };
}

export const withoutProtection = (text) => text.replace(/^protection:.*$/m, "");
