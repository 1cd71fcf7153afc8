import { quoted, suggest } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import { KINDS } from "../../plant/units.ts";
import { add, div, max, mul, type Operand, pow, sub, type Term, term } from "../algebra/term.ts";
import type { ProcessModel } from "./model.ts";

/** The log-logistic curve through IC50 and, where it is given, IC20. */
export interface DoseResponse {
  toxicant: string;
  parameter: string;
  IC50: number;
  slope: number;
  /** The further death rate, in 1/d, of a population that it has stopped. */
  kills: number;
}

/** A slope under 1 is infinitely steep at zero. The curve is shifted by this share of IC50 to start past that. */
const SHIFT = 1e-6;

/** The share of the activity that is left at a concentration. */
export function activityLeft(concentration: Operand, { IC50, slope }: DoseResponse): Term {
  const dose = add(div(max(concentration, 0), IC50), SHIFT);
  return div(1, sub(add(1, pow(dose, slope)), SHIFT ** slope));
}

/** Adds the plant file's toxicants to a model, as dissolved components with first-order decay. */
export function withToxicants(model: ProcessModel, { toxicants, file }: Plant): ProcessModel {
  const components = new Map(model.components);
  const processes = new Map(model.processes);
  for (const [name, { IC50, decay }] of Object.entries(toxicants)) {
    const blame = (message: string): never => file.fail(["toxicants", name], message);
    if (components.has(name) || model.parameters.has(name) || model.definitions.has(name))
      blame("the model uses this name already. Choose another.");
    const unit = KINDS.concentration;
    components.set(name, { name, unit, phase: "soluble", content: {}, typical: IC50 / 100, influent: 0 });
    processes.set(`decay of ${name}`, {
      name: `decay of ${name}`,
      rate: { build: (meaning) => mul(decay, meaning(name)) },
      stoichiometry: new Map([[name, { build: () => term(-1) }]]),
      blame,
    });
  }
  return { ...model, components, processes };
}

export function doseResponses(model: ProcessModel, { toxicants, file }: Plant): DoseResponse[] {
  const growthRates = [...model.parameters.keys()].filter((name) => name.startsWith("mu_max"));
  return Object.entries(toxicants).flatMap(([toxicant, whole]) => {
    const path = ["toxicants", toxicant];
    const { inhibits = growthRates } = whole;
    const targets = Array.isArray(inhibits) ? Object.fromEntries(inhibits.map((name) => [name, {}])) : inhibits;
    if (Object.keys(targets).length === 0) file.fail(path, "say which parameters it slows, as in inhibits: [k_h].");
    return Object.entries<Partial<typeof whole>>(targets).map(([parameter, own]) => {
      if (!model.parameters.has(parameter))
        file.fail(
          [...path, "inhibits"],
          `${quoted(parameter)} is no parameter. ${suggest(parameter, model.parameters.keys())}`,
        );
      const IC50 = own.IC50 ?? whole.IC50;
      const span = own.IC20 ? IC50 / own.IC20 : whole.IC20 ? whole.IC50 / whole.IC20 : 4;
      if (span <= 1) file.fail(path, "IC20 must be less than IC50.");
      return { toxicant, parameter, IC50, slope: Math.log(4) / Math.log(span), kills: whole.kills };
    });
  });
}
