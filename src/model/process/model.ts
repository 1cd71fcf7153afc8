import type { Unit } from "../../plant/units.ts";
import type { Expression } from "../algebra/expression.ts";
import type { Element, ModelSettings } from "./schema.ts";

/** Reports a fault at the place in a model file where an entry stands. */
export type Blame = (message: string) => never;

/** How much of each element one unit of a component holds. */
export type Content = Partial<Record<Element, Expression>>;

export interface Component {
  name: string;
  unit: Unit;
  /** A `fixed` component is a property of the sludge, and does not move with the water. */
  phase: "soluble" | "particulate" | "fixed";
  content: Content;
  /** Its usual size in a tank: the scale of errors, and the seed of a steady state. */
  typical: number;
  initial?: Expression;
  /** In wastewater, where the plant file does not say. */
  influent: number;
}

export interface Parameter {
  name: string;
  unit: Unit;
  value: number;
  bounds: [low: number, high: number];
  /** The factor for each degree above the reference temperature. */
  theta?: number;
}

export interface Process {
  name: string;
  rate: Expression;
  /** By component or sink. */
  stoichiometry: ReadonlyMap<string, Expression>;
  blame: Blame;
}

export interface Definition {
  value: Expression;
  /** Given for outputs, which can be measured and printed. */
  unit?: Unit;
  blame: Blame;
}

/** A Gujer matrix. All values are in internal units. */
export interface ProcessModel extends Pick<ModelSettings, "title" | "roles" | "wastewater" | "acclimatises"> {
  referenceTemperature: number;
  components: ReadonlyMap<string, Component>;
  /** Where matter goes that the model does not follow, such as nitrogen gas. */
  sinks: ReadonlyMap<string, Content>;
  parameters: ReadonlyMap<string, Parameter>;
  definitions: ReadonlyMap<string, Definition>;
  processes: ReadonlyMap<string, Process>;
  sets: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

/** Names that every expression may use: days since the start or the last feed, °C, and the tank's kLa. */
export const SURROUNDINGS = ["t", "T", "kLa"] as const;
