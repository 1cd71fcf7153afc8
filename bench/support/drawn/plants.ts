import { readFileSync } from "node:fs";
import { type Document, parseDocument } from "yaml";
import { DAY, HOUR, MINUTE } from "../../../src/plant/time.ts";
import type { Pattern } from "../../../src/simulator/patterns.ts";
import type { Scenario } from "../../../src/simulator/scenario.ts";
import { built } from "../built.ts";
import { projectPath, readColumns, sharedPath } from "../files.ts";
import type { Draw } from "./draw.ts";
import { blowerLoss, type Happening, offset, overloadOf, rainOn, stuck, weekOf } from "./happenings.ts";

const { SCENARIOS } = await built("simulator/scenarios");
const { dailyFeeds } = await built("simulator/patterns");

/** A plant as it really is, and what befalls it. The twin gets only the plant file in `examples/`. */
export interface DrawnPlant {
  real: Document;
  scenario: Omit<Scenario, "about" | "plantFile" | "incidents">;
  happenings: Happening[];
  /** By parameter: the median error that the recorded case of this plant allows. */
  errors: Record<string, number>;
}

const example = (path: string): Document => parseDocument(readFileSync(projectPath(`examples/${path}`), "utf8"));

const lasting = (happenings: Happening[]): number =>
  Math.max(...happenings.map(({ incident: { at, lasts = 0 } }) => at + lasts)) + 32 * HOUR;

function carrousel(draw: Draw): DrawnPlant {
  const real = example("carrousel/plant.yaml");
  real.setIn(["parameters", "mu_max_A"], `${draw.between(0.8, 1.15)} 1/d`);
  real.setIn(["tanks", 0, "aeration", "kLa"], `${draw.between(240, 310)} 1/d`);
  const strength = draw.between(0.88, 1.12);
  real.setIn(["influent", "S_S"], `${1700 * strength} mg/l`);
  real.setIn(["influent", "S_NH"], `${150 * strength} mg/l`);
  const mishaps = [overloadOf("load"), overloadOf("nitrogen_load"), blowerLoss, stuck("nh4"), offset("nh4")];
  const happenings = weekOf(draw, draw.shuffled(mishaps).slice(0, 2));
  const scenario = { ...SCENARIOS.cadmium, duration: lasting(happenings) };
  return { real, scenario, happenings, errors: { mu_max_A: 0.05 } };
}

/** It is fed the benchmark's influent component by component, of which the twin sees two noisy totals. */
function bsm1(draw: Draw): DrawnPlant {
  const real = example("bsm1/benchmark.yaml");
  const { t_d: _, ...columns } = readColumns(sharedPath("data/bsm1/influent-dry.csv"));
  const components = Object.keys(real.toJS().sensors).filter((name) => name !== "Q");
  const firstDay = draw.whole(0, 6);
  const recorded =
    (values: number[], scale = 1): Pattern =>
    (elapsed) => {
      const row = (elapsed + (7 + firstDay) * DAY) / (15 * MINUTE);
      const [before, after] = [0, 1].map((next) => values[(Math.floor(row) + next) % (14 * 96)]);
      return scale * (before + (row % 1) * (after - before));
    };
  const inputs = Object.fromEntries(components.map((name) => [name, recorded(columns[name])]));
  inputs.flow = recorded(columns.Q, 1 / 24);

  const sensors = example("bsm1/plant.yaml").toJS().sensors;
  sensors.cod_in = { ...sensors.cod_in, measures: "influent.COD", typical: undefined };
  sensors.nh4_in = { ...sensors.nh4_in, measures: "influent.S_NH", typical: undefined };
  for (const [name, sensor] of Object.entries(sensors)) real.setIn(["sensors", name], sensor);
  real.deleteIn(["sensors", "Q"]);
  real.setIn(["influent", "flow"], "flow");
  const off = (value: number, unit: string): string => `${value * draw.between(0.9, 1.1)} ${unit}`;
  real.set("parameters", {
    mu_max_A: `${draw.between(0.48, 0.62)} 1/d`,
    mu_max_H: off(4, "1/d"),
    b_H: off(0.3, "1/d"),
    k_h: off(3, "1/d"),
    K_NH: off(1, "mg/l"),
    K_OA: off(0.4, "mg/l"),
  });

  const mishaps = [
    overloadOf("nitrogen_load"),
    blowerLoss,
    rainOn("flow", components),
    stuck("nh4_5"),
    offset("nh4_5"),
  ];
  const happenings = weekOf(draw, draw.shuffled(mishaps).slice(0, 3));
  const scenario = { runIn: 5 * DAY, every: 5 * MINUTE, duration: lasting(happenings), inputs };
  // With other constants, the growth rate that fits is not the true one.
  return { real, scenario, happenings, errors: {} };
}

function textile(draw: Draw): DrawnPlant {
  const at = draw.whole(15, 22) * DAY;
  const days = (elapsed: number): number => (Math.max(elapsed, 0) - (elapsed >= at ? at : 0)) / DAY;
  const [first, last, pace] = [draw.between(450, 750), draw.between(30, 60), draw.between(0.4, 0.8)];
  const [lowest, highest, rise] = [draw.between(12, 25), draw.between(150, 260), draw.between(0.04, 0.08)];
  const dials = {
    K_S1: (_: number, elapsed: number) => first + (last - first) / (1 + 30 * Math.exp(-pace * days(elapsed))),
    K_I: (_: number, elapsed: number) => highest + (lowest - highest) * Math.exp(-rise * days(elapsed)),
  };
  const feeds = Array.from({ length: 35 }, () => draw.whole(420, 620));
  return {
    real: example("textile/plant.yaml"),
    scenario: { ...SCENARIOS.textile, duration: at + 12 * DAY, inputs: { feed_cod: dailyFeeds(...feeds) } },
    happenings: [{ kind: "new-surfactant", incident: { at, about: "a new surfactant is fed", dials } }],
    errors: { K_S1: 0.12, K_I: 0.06 },
  };
}

export const PLANTS: Record<string, (draw: Draw) => DrawnPlant> = { carrousel, bsm1, textile };
