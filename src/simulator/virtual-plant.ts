import { parseDocument } from "yaml";
import { dialState } from "../model/flowsheet/equations.ts";
import { buildFlowsheet, type Flowsheet } from "../model/flowsheet/flowsheet.ts";
import { PlantModel } from "../model/plant-model.ts";
import type { Programme } from "../model/programme.ts";
import { countUpTo, lineAt, type Series } from "../model/series.ts";
import { inputSensors, programmeFor, typicalOf } from "../model/simulate.ts";
import { Starter, usualDrive } from "../model/start.ts";
import { System } from "../model/system.ts";
import { type Plant, parsePlant, readPlant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
import { fromInternal, toInternal } from "../plant/units.ts";
import { YamlFile } from "../plant/yaml-file.ts";
import { instrumentFor, intervalOf } from "./instrument.ts";
import type { Scenario } from "./scenario.ts";
import { CYCLE, VirtualRespirometer } from "./virtual-respirometer.ts";

export interface Moment {
  time: number;
  /** In time order. A respirometer's are those since the last moment. */
  readings: Reading[];
  /** For tests: every sensor without noise or fault, every scripted dial, each limited quantity, and each toxicant as `mixed.<name>`. */
  truth: Record<string, number>;
}

export interface RunOptions {
  /** The same seed gives the same readings. */
  seed: number;
  /** In milliseconds since 1970. */
  start: number;
  /** Inputs that the caller moves between moments, as an operator moves a valve. */
  valves?: Record<string, number>;
}

export function* runVirtualPlant(scenario: Scenario, options: RunOptions): Iterable<Moment> {
  const { seed, start, valves = {} } = options;
  const { incidents, runIn, duration, every } = scenario;
  const described = readPlant(scenario.plantFile);
  const model = new PlantModel(withToxicants(described, scenario));
  const scripted = new Set(incidents.flatMap(({ dials }) => Object.keys(dials ?? {})));
  const flowsheet = buildFlowsheet(model, { isFree: ({ name }) => scripted.has(name) });
  checkNames(scenario, flowsheet);

  const toxicants = Object.keys(model.plant.toxicants);
  const { ammonium } = model.process.roles;
  const drawn = described.respirometer ? ["COD", ammonium, ...toxicants].map((name) => `influent.${name}`) : [];
  const hidden = [...toxicants.map((name) => `mixed.${name}`), ...drawn, ...Object.keys(described.limits)];
  const watched = [...flowsheet.probes, ...hidden.map((name) => [name, flowsheet.signals.get(name)] as const)];
  const system = new System(
    flowsheet,
    watched.map(([, { term }]) => term),
  );
  const programme = programmeOf(scenario, flowsheet, start);
  const driving = inputSensors(flowsheet);
  const inputs = [...model.plant.sensors.values()].filter(({ name }) => driving.includes(name));
  const instruments = [...described.sensors.values()]
    .filter(({ name }) => driving.includes(name) || flowsheet.probes.has(name))
    .map((sensor) => ({ sensor: sensor.name, read: instrumentFor(sensor, scenario, seed) }));

  const { doseResponses } = model;
  const respirometer =
    described.respirometer &&
    new VirtualRespirometer(described, described.respirometer, { seed, start, incidents, doseResponses });
  const recorded: Reading[] = [];

  const starter = new Starter(system);
  const trajectory = system.from(starter.dials());
  starter.start(
    trajectory,
    usualDrive(system, (name) => typicalOf(model, name) ?? programme.series(name).values[0]),
  );
  let segment = system.timetable.opening(programme, start - runIn);
  system.advance(trajectory, segment);

  for (let elapsed = 0; elapsed <= duration; elapsed += every) {
    const time = start + elapsed;
    for (const [name, position] of Object.entries(valves)) {
      const { times, values } = programme.series(name);
      values.fill(position, countUpTo(times, time - 1));
    }
    for (segment of system.timetable.segments(programme, segment.end, time)) system.advance(trajectory, segment);

    const truth: Moment["truth"] = {};
    for (const [slot, { dial }] of system.states.entries()) {
      if (!dial) continue;
      const value = incidents.reduce((usual, each) => each.dials?.[dial.name]?.(usual, elapsed) ?? usual, dial.nominal);
      trajectory.x[slot] = dialState(dial, value);
      truth[dial.name] = fromInternal(value, dial.unit);
    }
    const { values } = system.observe(trajectory, segment.after);
    for (const [i, [name, { unit }]] of watched.entries()) truth[name] = fromInternal(values[i], unit);
    for (const { name, unit } of inputs)
      truth[name] = fromInternal(lineAt(programme.series(name), time, true)[0], unit);

    const readings = instruments.flatMap(({ sensor, read }): Reading[] => {
      const value = read(truth[sensor], elapsed);
      return value === undefined ? [] : [{ sensor, time, value, quality: "good" }];
    });
    if (respirometer && elapsed % CYCLE === 0) {
      const inInfluent = Object.fromEntries(toxicants.map((name) => [name, truth[`influent.${name}`]]));
      const wastewater = { COD: truth["influent.COD"], ammonium: truth[`influent.${ammonium}`], toxicants: inInfluent };
      recorded.push(...respirometer.cycle(elapsed, wastewater).readings);
    }
    const due = recorded.splice(0, recorded.findLastIndex((reading) => reading.time <= time) + 1);
    yield { time, readings: [...due, ...readings], truth };
  }
}

/** The plant as it really is: its file, with the toxicants that no one has declared or measures. */
function withToxicants(plant: Plant, { incidents }: Scenario): Plant {
  const toxicants = incidents.flatMap((incident) => Object.entries(incident.toxicants ?? {}));
  if (toxicants.length === 0) return plant;
  const document = parseDocument(plant.file.text);
  for (const [name, response] of toxicants) {
    document.setIn(["toxicants", name], response);
    document.setIn(["influent", name], name);
    document.setIn(["sensors", name], { unit: "mg/l", typical: 0 });
  }
  return parsePlant(new YamlFile(plant.file.name, String(document)));
}

/** A misspelt name would otherwise be an incident that never happens. */
function checkNames(scenario: Scenario, flowsheet: Flowsheet): void {
  const { equations, model } = flowsheet;
  const check = (kind: string, named: object | undefined, known: string[]): void => {
    const unknown = Object.keys(named ?? {}).find((name) => !known.includes(name));
    if (unknown !== undefined) throw new Error(`The scenario names ${unknown}, which is no ${kind} of the plant.`);
  };
  check("input", scenario.inputs, inputSensors(flowsheet));
  check("sensor", scenario.slower, [...model.plant.sensors.keys()]);
  for (const { dials, inputs, faults } of scenario.incidents) {
    check("dial", dials, [...equations.dials.keys()]);
    check("input", inputs, inputSensors(flowsheet));
    check("sensor", faults, [...model.plant.sensors.keys()]);
  }
}

function programmeOf(scenario: Scenario, flowsheet: Flowsheet, start: number): Programme {
  const driving = inputSensors(flowsheet);
  const record = new Map<string, Series>();
  for (const { name, unit, typical } of flowsheet.model.plant.sensors.values()) {
    const pattern = scenario.inputs[name] ?? (typical === undefined ? undefined : () => typical);
    if (!pattern || !driving.includes(name)) continue;
    const series: Series = { times: [], values: [] };
    const interval = intervalOf(scenario, name);
    for (let at = -Math.ceil(scenario.runIn / interval) * interval; at <= scenario.duration; at += interval) {
      const value = scenario.incidents.reduce((usual, each) => each.inputs?.[name]?.(usual, at) ?? usual, pattern(at));
      series.times.push(start + at);
      series.values.push(toInternal(value, unit));
    }
    record.set(name, series);
  }
  return programmeFor(flowsheet, record, start);
}
