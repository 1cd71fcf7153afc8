import type { PlantModel } from "../../model/plant-model.ts";
import { inputSensors } from "../../model/simulate.ts";
import { SolverError } from "../../model/solver/integrator.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Reading } from "../../plant/reading.ts";
import { DAY } from "../../plant/time.ts";
import { Reactor } from "../reactor/reactor.ts";
import { type Verdict, verdictsOn } from "./identifiability.ts";
import { type Figure, operatingPoint } from "./operating-point.ts";
import { readingDoubts } from "./reading-doubts.ts";
import { type SensorSummary, SensorTally } from "./sensor-tally.ts";
import { rounded } from "./wording.ts";

/** The twin needs its first day to settle. */
export const TRIAL = 2 * DAY;
const MAX_TRIAL_READINGS = 1_000_000;

export interface CheckReport {
  plant: string;
  sensors: SensorSummary[];
  figures: Figure[];
  steadyState: { sensor: string; unit: string; modelled: number; measured?: number }[];
  parameters: Verdict[];
  warnings: string[];
}

/** Runs the twin on these readings, or on simulated ones. */
type Trial = (readings?: Reading[]) => AsyncIterable<TwinEvent[]>;

/** Holds a plant file against experience, and against its readings if there are any. */
export class PlantCheck {
  private readonly reactor: Reactor;
  private readonly tallies: Map<string, SensorTally>;
  private readonly opening: Reading[] = [];

  constructor(model: PlantModel) {
    this.reactor = new Reactor(model);
    this.tallies = new Map([...model.plant.sensors].map(([name, sensor]) => [name, new SensorTally(sensor)]));
  }

  /** In time order. */
  add(reading: Reading): void {
    const { opening } = this;
    this.tallies.get(reading.sensor)?.add(reading);
    if (opening.length < MAX_TRIAL_READINGS && reading.time <= (opening[0] ?? reading).time + TRIAL)
      opening.push(reading);
  }

  async report(trial: Trial): Promise<CheckReport> {
    const { model, flowsheet } = this.reactor;
    const { plant } = model;
    const sensors = [...this.tallies.values()].flatMap((tally) => tally.summary() ?? []);
    const means = new Map(sensors.map(({ sensor, mean }) => [sensor, mean]));
    const report: CheckReport = {
      plant: plant.name,
      sensors,
      figures: [],
      steadyState: [],
      parameters: [],
      warnings: [],
    };
    const { warnings } = report;
    const inputs = inputSensors(flowsheet);
    const unknown: string[] = [];
    for (const sensor of plant.sensors.values()) {
      const { name, measures, typical } = sensor;
      const summary = sensors.find((each) => each.sensor === name);
      if (summary) warnings.push(...readingDoubts(model, sensor, summary));
      else if (this.opening.length > 0) warnings.push(`${name} has no usable readings. Check its column.`);
      if (inputs.includes(name) && !summary && typical === undefined) unknown.push(name);
      if (!inputs.includes(name) && !measures)
        warnings.push(`${name} is only recorded. If it is a probe, say what it measures.`);
    }

    if (plant.cycle && !hasSludge(model))
      warnings.push("The reactor starts with no sludge. Give its biomass under the tank's initial.");

    if (unknown.length > 0)
      warnings.push(`The model was not run: give ${unknown.join(", ")} a typical value, or data.`);
    else if (!plant.cycle && plant.influent?.flow === undefined)
      warnings.push("A batch has no steady state and no on-line twin. Use fit to see what its data identifies.");
    else {
      try {
        this.addOperatingPoint(report, means);
        await this.addVerdicts(report, trial);
      } catch (error) {
        if (!(error instanceof SolverError)) throw error;
        warnings.push(`The model could not be run: ${error.message}`);
      }
    }
    return report;
  }

  private addOperatingPoint(report: CheckReport, means: ReadonlyMap<string, number>): void {
    const { model } = this.reactor;
    const { figures, probes } = operatingPoint(model, means);
    report.figures = figures;
    for (const { name, value, unit, usual } of figures) {
      if (value >= usual[0] && value <= usual[1]) continue;
      report.warnings.push(
        `The ${name}, ${rounded(value)} ${unit}, is outside the usual ${usual.join(" to ")}. Check volumes, flows and their units.`,
      );
    }
    for (const { name: sensor, unit, noise } of this.reactor.probes) {
      const [modelled, measured] = [probes.get(sensor) ?? Number.NaN, means.get(sensor)];
      report.steadyState.push({ sensor, unit: unit.text, modelled, measured });
      if (measured === undefined) continue;
      // A varying load alone moves a mean from the steady state, so only a factor of two counts.
      const allowed = Math.min(Math.abs(modelled), Math.abs(measured)) + (3 * noise.absolute) / unit.factor;
      if (Math.abs(modelled - measured) <= allowed) continue;
      report.warnings.push(
        `${sensor} averages ${rounded(measured)} ${unit.text}, but the model gives ${rounded(modelled)}. Check the load and the aeration, then calibrate with fit.`,
      );
    }
  }

  private async addVerdicts(report: CheckReport, trial: Trial): Promise<void> {
    const { tracked, probes } = this.reactor;
    if (probes.length === 0) {
      report.warnings.push("No sensor says what it measures, so the twin can estimate nothing.");
      return;
    }
    report.parameters = await verdictsOn(tracked, trial(this.opening.length > 0 ? this.opening : undefined));
    const { opening } = this;
    const isBrief = opening.length > 0 && opening[opening.length - 1].time - opening[0].time < DAY;
    for (const name of tracked) {
      const verdict = report.parameters.find(({ parameter }) => parameter === name);
      if (!verdict) report.warnings.push(`The twin gave no estimate of ${name}. Give it more data from the probes.`);
      else if (!verdict.identifiable && isBrief)
        report.warnings.push(
          `Under a day of readings does not identify ${name}. Give two days, or check without data.`,
        );
      else if (!verdict.identifiable)
        report.warnings.push(`These sensors do not identify ${name}. Add a probe that it affects, or track less.`);
    }
  }
}

/** A batch reactor has no steady state to take its sludge from. */
function hasSludge({ plant, process }: PlantModel): boolean {
  const solids = [...process.components.values()].filter(({ phase }) => phase === "particulate");
  return solids.length === 0 || solids.some(({ name, initial }) => initial || name in plant.tanks[0].initial);
}
