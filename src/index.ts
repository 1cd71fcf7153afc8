// The library. All that is exported here is kept for good, so no type of it may show the twin's insides.
export { type Fit, type FitOptions, fitPlant } from "./library/fit.ts";
export { loadPlant, type Plant, parsePlant } from "./library/plant.ts";
export type { Reading, Tick } from "./library/reading.ts";
export { type Simulation, type SimulationOptions, simulatePlant } from "./library/simulate.ts";
export { type TwinOptions, twin } from "./library/twin.ts";
export type {
  ActionEvent,
  AdviceEvent,
  AlarmEvent,
  AlertEvent,
  EstimateEvent,
  FitEvent,
  ForecastEvent,
  RespirogramEvent,
  StatusEvent,
  StructureEvent,
  TwinEvent,
} from "./plant/events.ts";
export { InputError } from "./plant/input-error.ts";
