import type { PlantModel } from "../../model/plant-model.ts";
import { bareStartSignal, inputSensors } from "../../model/simulate.ts";
import { SolverError } from "../../model/solver/integrator.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Reading } from "../../plant/reading.ts";
import { occasionalSensors } from "../../plant/respirometer.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { DAY } from "../../plant/time.ts";
import { Reactor } from "../reactor/reactor.ts";
import { fileDoubts } from "./file-doubts.ts";
import { atMeans, type Figure, operatingPoint } from "./operating-point.ts";
import { noValueCodeIn, readingDoubts } from "./reading-doubts.ts";
import { type SensorSummary, SensorTally } from "./sensor-tally.ts";
import { timingDoubts } from "./timing-doubts.ts";
import { lacksNitrogenProbe, toxicityDoubts } from "./toxicity-cover.ts";
import { outcomeOf, type Verdict } from "./trial.ts";
import { trialDoubts } from "./trial-doubts.ts";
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
    const probes = [...plant.sensors.values()].filter(
      ({ name, measures }) => measures && (this.opening.length === 0 || means.has(name)),
    );
    warnings.push(...this.sensorDoubts(sensors), ...fileDoubts(model, means), ...toxicityDoubts(this.reactor, probes));

    const unknown = inputSensors(flowsheet).filter(
      (name) =>
        name !== bareStartSignal(flowsheet) && !means.has(name) && plant.sensors.get(name)?.typical === undefined,
    );
    if (unknown.length > 0)
      warnings.push(`The model was not run: give ${unknown.join(", ")} a typical value, or data.`);
    else if (!plant.cycle && plant.influent?.flow === undefined)
      warnings.push("A batch has no steady state and no on-line twin. Use fit to see what its data identifies.");
    else {
      try {
        const usual = atMeans(model, means);
        this.addOperatingPoint(report, usual);
        const mistimed = timingDoubts(usual, this.opening);
        // Out of step with the plant, the twin is slow, and sure of values that are wrong.
        if (mistimed.length > 0)
          warnings.push(...mistimed, "The twin was not tried on these readings. Mend that first.");
        else await this.addVerdicts(report, trial, probes);
      } catch (error) {
        if (!(error instanceof SolverError)) throw error;
        warnings.push(`The model could not be run: ${error.message}`);
      }
    }
    return report;
  }

  private sensorDoubts(summaries: SensorSummary[]): string[] {
    const { model, flowsheet } = this.reactor;
    const { respirometer, sensors } = model.plant;
    const used = inputSensors(flowsheet).concat(
      respirometer ? [respirometer.oxygen, ...occasionalSensors(respirometer)] : [],
    );
    const doubts: string[] = [];
    for (const sensor of sensors.values()) {
      const { name, measures } = sensor;
      const summary = summaries.find((each) => each.sensor === name);
      if (summary) doubts.push(...readingDoubts(model, sensor, summary));
      else if (this.tallies.get(name)?.outOfRange)
        doubts.push(`${name} has no readings within its range. Check the range and the unit.`);
      else if (this.opening.length > 0 && name !== respirometer?.renewal)
        doubts.push(`${name} has no usable readings. Check its column.`);
      if (!used.includes(name) && !measures)
        doubts.push(`${name} is only recorded. If it is a probe, say what it measures.`);
    }
    return doubts;
  }

  private addOperatingPoint(report: CheckReport, model: PlantModel): void {
    const { figures, probes } = operatingPoint(model);
    report.figures = figures;
    for (const { name, value, unit, usual } of figures) {
      if (value >= usual[0] && value <= usual[1]) continue;
      report.warnings.push(
        `The ${name}, ${rounded(value)} ${unit}, is outside the usual ${usual.join(" to ")}. Check volumes, flows and their units.`,
      );
    }
    for (const { name: sensor, unit, noise } of this.reactor.probes) {
      const summary = report.sensors.find((each) => each.sensor === sensor);
      const [modelled, measured] = [probes.get(sensor) ?? Number.NaN, summary?.mean];
      report.steadyState.push({ sensor, unit: unit.text, modelled, measured });
      if (measured === undefined || (summary && noValueCodeIn(summary))) continue;
      // A varying load alone moves a mean from the steady state, so only a factor of two counts.
      const allowed = Math.min(Math.abs(modelled), Math.abs(measured)) + (3 * noise.absolute) / unit.factor;
      if (Math.abs(modelled - measured) <= allowed) continue;
      report.warnings.push(
        `${sensor} averages ${rounded(measured)} ${unit.text}, but the model gives ${rounded(modelled)}. Check the load and the aeration, then calibrate with fit.`,
      );
    }
  }

  private async addVerdicts(report: CheckReport, trial: Trial, reporting: Sensor[]): Promise<void> {
    const { opening } = this;
    const { model, tracked, probes } = this.reactor;
    const { plant, process } = model;
    if (probes.length === 0) {
      if (!plant.respirometer)
        report.warnings.push("No sensor says what it measures, so the twin can estimate nothing.");
      return;
    }
    const hasData = opening.length > 0;
    const outcome = await outcomeOf(this.reactor, trial(hasData ? opening : undefined));
    // In a steady flow, oxygen cannot tell the nitrifiers from the load and the air, however narrow the interval.
    const unseen = !plant.cycle && lacksNitrogenProbe(model, reporting) ? process.roles.nitrifierGrowth : undefined;
    report.parameters = outcome.verdicts.map((verdict) =>
      verdict.parameter === unseen ? { ...verdict, identifiable: false } : verdict,
    );
    const heard = new Set(opening.map(({ sensor }) => sensor));
    const data = {
      isRecorded: hasData,
      isBrief: hasData && opening[opening.length - 1].time - opening[0].time < DAY,
      absent: probes.flatMap(({ name }) => (hasData && !heard.has(name) ? name : [])),
    };
    report.warnings.push(...trialDoubts(plant, tracked, outcome, data));
  }
}
