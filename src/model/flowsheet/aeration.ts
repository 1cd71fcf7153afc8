import type { Aeration, Tank } from "../../plant/plant.ts";
import { add, clamp, div, max, mul, type Operand, sub, type Term, term } from "../algebra/term.ts";
import type { Site } from "./site.ts";

/** Grams of oxygen in a cubic metre of air at 20 °C. */
const OXYGEN_IN_AIR = 279;

// Integral times in days, and the error in mg/l that drives each loop over its whole range.
const OXYGEN_LOOP = { integralTime: 10 / 1440, band: 2 };
const AMMONIUM_LOOP = { integralTime: 2 / 24, band: 2 };

/** Gives a component's concentration in a tank, by their names. */
export type Probe = (tank: string, component: string) => Term;

/** A tank's oxygen transfer coefficient, now and whenever its aerator runs. */
export function kLaOf(site: Site, tank: Tank, probe: Probe): { now: Term; running: Term } {
  const { equations, model } = site;
  const { aeration, name, volume } = tank;
  if (!aeration || aeration.oxygen !== undefined) return { now: term(0), running: term(0) };

  const { kLa, airflow = 0, efficiency, kLaOff, timer, control } = aeration;
  const supplied = mul(efficiency * OXYGEN_IN_AIR, equations.source(airflow));
  const full = kLa === undefined ? div(supplied, mul(volume, site.oxygenSaturation())) : equations.source(kLa);
  const asked = control ? controlled(site, tank, control, full, probe) : max(full, 0);
  const running = mul(
    aeration.switch ? clamp(equations.source(aeration.switch, true), 0, 1) : 1,
    timer ? equations.input({ kind: "timer", ...timer }) : 1,
    model.plant.cycle ? equations.input({ kind: "aerating" }) : 1,
  );
  const delivered = mul(
    asked,
    site.factor("air_supply", "aeration", 0.01),
    site.factor(`${name}.diffusers`, "aeration", 0.01),
  );
  return { now: add(mul(running, delivered), mul(sub(1, running), kLaOff)), running: delivered };
}

/** Oxygen sets the air. With an ammonium setpoint, ammonium sets the oxygen, up to the oxygen setpoint. */
function controlled(site: Site, tank: Tank, control: NonNullable<Aeration["control"]>, most: Term, probe: Probe): Term {
  const { equations, model } = site;
  const role = (name: "oxygen" | "ammonium"): string =>
    model.process.roles[name] ??
    model.plant.file.fail(
      ["tanks", model.plant.tanks.indexOf(tank), "aeration"],
      `the model has no ${name} to control.`,
    );

  let setpoint = equations.source(control.oxygen);
  if (control.ammonium !== undefined) {
    const excess = sub(probe(control.ammoniumIn ?? tank.name, role("ammonium")), equations.source(control.ammonium));
    setpoint = piLoop(site, `${tank.name}.ammonium_loop`, excess, [control.minOxygen, setpoint], AMMONIUM_LOOP, 1);
  }
  const deficit = sub(setpoint, probe(tank.name, role("oxygen")));
  return piLoop(site, `${tank.name}.oxygen_loop`, deficit, [0, most], OXYGEN_LOOP, 100);
}

/** The integral follows the limited output, so it cannot wind up. */
function piLoop(
  { equations }: Site,
  name: string,
  error: Term,
  [low, high]: [Operand, Operand],
  tuning: typeof OXYGEN_LOOP,
  scale: number,
): Term {
  const integral = equations.state(name, { kind: "apparatus", scale }, scale);
  const output = clamp(add(integral.term, mul(div(sub(high, low), tuning.band), error)), low, high);
  integral.rate = div(sub(output, integral.term), tuning.integralTime);
  return output;
}
