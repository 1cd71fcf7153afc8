import type { Unknown } from "../../estimator/fit/problem.ts";
import type { Dial } from "../../model/flowsheet/equations.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { readQuantity } from "../../plant/fields.ts";
import { quoted, suggest } from "../../plant/input-error.ts";
import { fromInternal, KINDS, parseQuantity, parseUnit, type Unit } from "../../plant/units.ts";
import { refuse, type Wish } from "./experiment.ts";
import { concentrationsIn } from "./run-model.ts";

/** What a name under `estimate` stands for: `gain` times a dial. */
export interface Target {
  name: string;
  dial: Dial;
  gain: number;
  unit: Unit;
  bounds: [low: number, high: number];
}

const PERCENT = parseUnit("%");

/** Every dial, and each tank's kLa or efficiency, which is its diffusers' dial in the plant file's own terms. */
export function targetsOf(model: PlantModel): Map<string, Target> {
  const { dials } = buildFlowsheet(model).equations;
  const targets = [...dials.values()].map(
    (dial): Target => ({ name: dial.name, dial, gain: 1, unit: dial.unit, bounds: dial.bounds }),
  );
  for (const { name, aeration } of model.plant.tanks) {
    const dial = dials.get(`${name}.diffusers`);
    if (!dial || !aeration) continue;
    const { kLa, efficiency } = aeration;
    if (kLa === undefined && efficiency > 0)
      targets.push({ name: `${name}.efficiency`, dial, gain: efficiency, unit: PERCENT, bounds: [1e-3, 1] });
    else if (typeof kLa === "number" && kLa > 0)
      targets.push({ name: `${name}.kLa`, dial, gain: kLa, unit: KINDS.rate, bounds: [kLa / 100, kLa * 100] });
  }
  return new Map(targets.map((target) => [target.name, target]));
}

export function resolveTargets(model: PlantModel, wishes: Wish[]): Target[] {
  const known = targetsOf(model);
  const taken = new Map<string, string>();
  return wishes.map(({ name, place, start }) => {
    if (typeof model.values.get(name) === "string")
      refuse(place, [], `a sensor gives ${name}. Give it a constant in the plant file to estimate it.`);
    const names = new Set([...known.keys(), ...concentrationsIn(model).map((each) => `${each}(0)`)]);
    const target =
      known.get(name) ??
      refuse(place, [], `${quoted(name)} cannot be estimated with ${model.plant.model}. ${suggest(name, names)}`);
    const twin = taken.get(target.dial.name);
    if (twin) refuse(place, [], `${name} is the same as ${twin}. Estimate one of them.`);
    taken.set(target.dial.name, name);
    // A result is shown in the unit of its start.
    return start === undefined
      ? target
      : { ...target, unit: place.at(["start"], () => parseQuantity(start, target.unit).unit) };
  });
}

/** `typical` is a size for one that starts at zero. */
export function unknownFor(wish: Wish, target: Target, typical: number, prior: number | undefined): Unknown {
  const { place } = wish;
  const { dial, gain, unit } = target;
  const read = (key: string, text: string): number => place.at([key], () => readQuantity(text, unit, "any"));
  const show = (range: number[]): string =>
    `${range.map((bound) => Number(fromInternal(bound, unit).toPrecision(6))).join(" to ")} ${unit.text}`;

  const [low, high] = wish.bounds?.map((text) => read("bounds", text)) ?? target.bounds;
  if (low >= high) refuse(place, ["bounds"], "must be [lowest, highest], the lowest first.");
  if (low < target.bounds[0] - 1e-9 * Math.abs(low) || high > target.bounds[1] + 1e-9 * Math.abs(high))
    refuse(place, ["bounds"], `reach beyond what the model allows, ${show(target.bounds)}. Narrow them.`);
  const start =
    wish.start === undefined ? Math.min(Math.max(gain * dial.nominal, low), high) : read("start", wish.start);
  if (start < low || start > high)
    refuse(place, ["start"], `is outside the bounds, ${show([low, high])}. Check the unit.`);
  const size = Math.abs(start) || (Number.isFinite(high - low) ? Math.min(typical, (high - low) / 10) : typical);
  return { start, bounds: [low, high], typical: size, prior: wish.prior ?? prior };
}
