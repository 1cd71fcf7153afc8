import { DAY, HOUR, MINUTE } from "../plant/time.ts";

/** Times are milliseconds since the scenario's start. Without `lasts`, an incident never ends. */
export interface Period {
  at: number;
  lasts?: number;
}

type Change = (usual: number, elapsed: number) => number;

/** A toxicant's entry in a plant file. */
export type DoseResponse = Record<string, unknown>;

/** Something that befalls the virtual plant, and that the twin is not told of. */
export interface Incident extends Period {
  about: string;
  dials?: Record<string, Change>;
  inputs?: Record<string, Change>;
  /** The respirometer's values, by the names of its model, and the shares of a `calibration` or `sample` dose that arrive. */
  vessel?: Record<string, Change>;
  /** What a sensor sends in place of its reading while the incident lasts. Undefined is nothing at all. */
  faults?: Record<string, (reading: number, lastSent: number, age: number) => number | undefined>;
  /** Each enters with the influent, as an input of the same name in mg/l. */
  toxicants?: Record<string, DoseResponse>;
}

const RECOVERY = 8 * HOUR;
const ACCLIMATISATION = 4 * DAY;

export function isUnderWay({ at, lasts = Number.POSITIVE_INFINITY }: Period, elapsed: number): boolean {
  return at <= elapsed && elapsed < at + lasts;
}

/** What a sensor sends for a reading, through the fault that it has at the time, if any. */
export function asShown(
  incidents: Incident[],
  sensor: string,
  elapsed: number,
  reading: number,
  lastSent = reading,
): number | undefined {
  const fault = incidents.find((each) => each.faults?.[sensor] && isUnderWay(each, elapsed));
  return fault ? fault.faults?.[sensor](reading, lastSent, elapsed - fault.at) : reading;
}

/** From 0 to 1: rises over `onset`, holds while the incident lasts, then fades with the time constant `fading`. */
function strength(period: Period, elapsed: number, onset: number, fading: number): number {
  const { at, lasts = Number.POSITIVE_INFINITY } = period;
  if (elapsed < at) return 0;
  const reached = onset === 0 ? 1 : Math.min(Math.min(elapsed - at, lasts) / onset, 1);
  return reached * Math.exp(-Math.max(elapsed - at - lasts, 0) / fading);
}

function times(factor: number, period: Period, onset = 15 * MINUTE, fading = 15 * MINUTE): Change {
  return (usual, elapsed) => usual * (1 + (factor - 1) * strength(period, elapsed, onset, fading));
}

const percent = (share: number): string => `${Math.round(100 * share)} %`;

/** Takes away a share of a parameter, which comes back with a time constant of 8 hours once the load has ended. */
export function toxic(period: Period, lost: number, parameter = "mu_max_A"): Incident {
  const dials = { [parameter]: times(1 - lost, period, 15 * MINUTE, RECOVERY) };
  const { vessel } = inVessel(period, "", { [parameter === "mu_max_H" ? "theta1" : "theta4"]: 1 - lost });
  return { ...period, about: `a toxic load takes away ${percent(lost)} of ${parameter}`, dials, vessel };
}

/** Multiplies values of the respirometer while it lasts: `transfer` for fouling, `calibration` for a failing pump. */
export function inVessel(period: Period, about: string, factors: Record<string, number>): Incident {
  const changes = Object.entries(factors).map(([name, factor]): [string, Change] => [
    name,
    (usual, elapsed) => usual * (isUnderWay(period, elapsed) ? factor : 1),
  ]);
  return { ...period, about, vessel: Object.fromEntries(changes) };
}

/** A toxicant in the influent, in mg/l. The flowsheet carries, dilutes and degrades it. */
export function toxicant(period: Period, name: string, concentration: number, response: DoseResponse): Incident {
  return {
    ...period,
    about: `${concentration} mg/l of ${name} enters with the influent`,
    inputs: { [name]: (usual, elapsed) => usual + (isUnderWay(period, elapsed) ? concentration : 0) },
    toxicants: { [name]: response },
  };
}

/** Stronger but harmless wastewater, which no influent sensor shows. `dial` may be a part of the load. */
export function overload(period: Period, factor: number, dial = "load"): Incident {
  return { ...period, about: `the wastewater is ${factor} times as strong`, dials: { [dial]: times(factor, period) } };
}

/** Multiplies the `flow` sensor's input and dilutes the others, so that the load stays the same. */
export function rain(period: Period, factor: number, flow: string, diluted: string[]): Incident {
  const swell = times(factor, period, HOUR, 2 * HOUR);
  const dilute: Change = (usual, elapsed) => usual / swell(1, elapsed);
  const inputs = { [flow]: swell, ...Object.fromEntries(diluted.map((name) => [name, dilute])) };
  return { ...period, about: `rain brings ${factor} times the flow`, inputs };
}

export function weakBlower(period: Period, lost: number): Incident {
  const dials = { air_supply: times(1 - lost, period) };
  return { ...period, about: `the blowers lose ${percent(lost)} of their air`, dials };
}

export function stuckProbe(period: Period, sensor: string): Incident {
  return { ...period, about: `${sensor} sticks`, faults: { [sensor]: (_, lastSent) => lastSent } };
}

/** The offset is in the sensor's unit. */
export function probeOffset(period: Period, sensor: string, offset: number): Incident {
  return { ...period, about: `${sensor} is off by ${offset}`, faults: { [sensor]: (reading) => reading + offset } };
}

/** `shown` is given the reading, and how long the fault has lasted. */
export function misreading(period: Period, sensor: string, shown: (reading: number, age: number) => number): Incident {
  return { ...period, about: `${sensor} misreads`, faults: { [sensor]: (reading, _, age) => shown(reading, age) } };
}

export function silence(period: Period, sensor: string): Incident {
  return { ...period, about: `${sensor} falls silent`, faults: { [sensor]: () => undefined } };
}

/** Sets parameters back, each by its factor, after which the sludge acclimatises over some days. */
export function newSurfactant(at: number, setbacks: Record<string, number>): Incident {
  const left = (elapsed: number): number => strength({ at, lasts: 0 }, elapsed, 0, ACCLIMATISATION);
  const dials = Object.entries(setbacks).map(([name, factor]): [string, Change] => [
    name,
    (usual, elapsed) => usual * factor ** left(elapsed),
  ]);
  return { at, about: "a new surfactant is fed", dials: Object.fromEntries(dials) };
}
