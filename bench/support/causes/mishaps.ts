import { DAY, HOUR } from "../../../src/plant/time.ts";
import type { Incident } from "../../../src/simulator/incidents.ts";
import { built } from "../built.ts";
import type { Site } from "./sites.ts";

const { isUnderWay, misreading, overload, probeOffset, silence, stuckProbe, toxic, weakBlower } =
  await built("simulator/incidents");

/** Undefined on a plant that it cannot befall. */
export type Mishap = (at: number, tags: Site["tags"], sensors: string[]) => Incident[] | undefined;

const of =
  (role: keyof Site["tags"], incident: (at: number, sensor: string) => Incident): Mishap =>
  (at, { [role]: sensor }) =>
    sensor === undefined ? undefined : [incident(at, sensor)];

const hours = (at: number, count: number): { at: number; lasts: number } => ({ at, lasts: count * HOUR });

/** The input really is zero. */
const stops = (count: number) => (at: number, sensor: string) => ({
  ...hours(at, count),
  about: `${sensor} stops`,
  inputs: { [sensor]: (usual: number, elapsed: number) => (isUnderWay(hours(at, count), elapsed) ? 0 : usual) },
});

export const HARMLESS: Record<string, Mishap> = {
  nothing: () => [],
  "load up by 70 %": (at) => [overload(hours(at, 6), 1.7)],
  "load down by 60 %": (at) => [overload(hours(at, 6), 0.4)],
  "air down by 35 %": (at) => [weakBlower(hours(at, 6), 0.35)],
  "air down by 60 %": (at) => [weakBlower(hours(at, 6), 0.6)],
  "air up by 50 %": (at) => [weakBlower(hours(at, 6), -0.5)],
  "aerator off for 6 h": of("aerator", stops(6)),
  "no inflow for 4 h": of("flow", stops(4)),
  "flow meter at zero for 1 h": of("flow", (at, flow) => misreading(hours(at, 1), flow, () => 0)),
  "flow meter at zero for 8 h": of("flow", (at, flow) => misreading(hours(at, 8), flow, () => 0)),
  "flow meter reads half": of("flow", (at, flow) => misreading(hours(at, 8), flow, (value) => value / 2)),
  "flow meter silent": of("flow", (at, flow) => silence(hours(at, 12), flow)),
  "aerator's tag silent": of("aerator", (at, aerator) => silence(hours(at, 8), aerator)),
  "aerator's tag stuck": of("aerator", (at, aerator) => stuckProbe(hours(at, 8), aerator)),
  "a cycle's start is lost": of("start", (at, start) => silence(hours(at, 6), start)),
  "link down for 25 min": (at, _, sensors) => sensors.map((sensor) => silence(hours(at, 25 / 60), sensor)),
  "link down for 3 h": (at, _, sensors) => sensors.map((sensor) => silence(hours(at, 3), sensor)),
  "link down for 9 h": (at, _, sensors) => sensors.map((sensor) => silence(hours(at, 9), sensor)),
  "ammonium probe sticks": of("ammonium", (at, probe) => stuckProbe(hours(at, 8), probe)),
  "ammonium probe jumps": of("ammonium", (at, probe) => probeOffset(hours(at, 8), probe, 3)),
  "ammonium probe drifts": of("ammonium", (at, probe) => misreading({ at }, probe, (value, age) => value + age / DAY)),
  "nitrate probe jumps": of("nitrate", (at, probe) => probeOffset(hours(at, 8), probe, -3)),
  "oxygen probe sticks": of("oxygen", (at, probe) => stuckProbe(hours(at, 8), probe)),
  "oxygen probe jumps": of("oxygen", (at, probe) => probeOffset(hours(at, 8), probe, 1)),
  "oxygen probe fouls": of("oxygen", (at, probe) =>
    misreading(hours(at, 24), probe, (value, age) => value * (1 - (0.02 * age) / HOUR)),
  ),
};

const creeping = (at: number): Incident => ({
  at,
  about: "nitrifiers lose 30 % a day",
  dials: { mu_max_A: (usual, elapsed) => usual * (1 - (0.3 * Math.max(0, elapsed - at)) / DAY) },
});

export const TOXIC: Record<string, Mishap> = {
  "90 % inhibition": (at) => [toxic(hours(at, 10), 0.9)],
  "50 % inhibition": (at) => [toxic(hours(at, 10), 0.5)],
  "80 %, and 50 % of the heterotrophs": (at) => [toxic(hours(at, 10), 0.8), toxic(hours(at, 10), 0.5, "mu_max_H")],
  "80 % with a silent flow meter": (at, { flow }) =>
    flow === undefined ? undefined : [toxic(hours(at, 10), 0.8), silence(hours(at - 2 * HOUR, 12), flow)],
  "80 % an hour after an outage": (at, _, sensors) => [
    toxic(hours(at, 10), 0.8),
    ...sensors.map((sensor) => silence(hours(at - 4 * HOUR, 3), sensor)),
  ],
  "30 % more each day": (at) => [creeping(at)],
};
