import type { Source } from "../../plant/fields.ts";
import type { Unit } from "../../plant/units.ts";
import { add, exp, mul, type Operand, type Term, term, variable } from "../algebra/term.ts";

/** A constant of the plant that can be set free: it then becomes a state, for an estimator or a scenario to move. */
export interface Dial {
  name: string;
  kind: "parameter" | "load" | "aeration" | "offset" | "gain" | "volume" | "initial";
  nominal: number;
  bounds: [low: number, high: number];
  unit: Unit;
  /** Its state is the logarithm of its value. */
  logarithmic?: boolean;
}

export interface State {
  /** Such as `tank5.S_NH`, or a dial's name. */
  name: string;
  index: number;
  term: Term;
  kind: "soluble" | "particulate" | "fixed" | "apparatus" | "dial";
  /** Its usual size. */
  scale: number;
  nonNegative: boolean;
  rate: Term;
  /** Where it starts when the plant file does not say. */
  seed: Term;
  /** Where the plant file says it starts. */
  given?: Term;
  /** What it starts level with, if it is a lagging probe. */
  follows?: Term;
  /** Its value just after a new batch cycle has begun. */
  restart?: Term;
  dial?: Dial;
  /** The component that it is a concentration of. */
  component?: string;
}

/** Something that changes in time and that the equations take as given. */
export type Input =
  | { kind: "sensor"; sensor: string; holds: boolean }
  | { kind: "timer"; on: number; off: number }
  /** Zero, but for the search of a steady state, which rounds off corners in the equations by this share. */
  | { kind: "rounding" }
  | { kind: "age" | "filling" | "aerating" | "reacting" };

type Traits = Pick<State, "kind" | "scale"> & Partial<Pick<State, "nonNegative" | "component" | "dial">>;

/** The states and inputs of a plant, as its units add them. */
export class Equations {
  readonly states: State[] = [];
  readonly inputs: Input[] = [];
  /** Every dial that the plant has, free or not. */
  readonly dials = new Map<string, Dial>();
  private readonly isFree: (dial: Dial) => boolean;
  private readonly known = new Map<string, Term>();

  constructor(isFree: (dial: Dial) => boolean) {
    this.isFree = isFree;
  }

  state(name: string, traits: Traits, seed: Operand): State {
    const index = this.states.length;
    const blank = { name, index, term: variable("x", index), nonNegative: false, rate: term(0), seed: term(seed) };
    this.states.push({ ...blank, ...traits });
    return this.states[index];
  }

  dial(dial: Dial): Term {
    return this.once(`dial ${dial.name}`, () => {
      const { name, nominal, logarithmic } = dial;
      this.dials.set(name, dial);
      if (!this.isFree(dial)) return term(nominal);
      const scale = logarithmic ? 1 : Math.abs(nominal) || dial.unit.factor;
      const state = this.state(name, { kind: "dial", scale, dial }, dialState(dial, nominal));
      return logarithmic ? exp(state.term) : state.term;
    });
  }

  input(input: Input): Term {
    return this.once(JSON.stringify(input), () => {
      const index = this.inputs.push(input) - 1;
      return add(variable("u", index), mul(variable("slope", index), variable("t", 0)));
    });
  }

  /** A signal that `holds` keeps its value until the next reading. Any other is interpolated. */
  source(source: Source, holds = false): Term {
    return typeof source === "number" ? term(source) : this.input({ kind: "sensor", sensor: source, holds });
  }

  private once(key: string, make: () => Term): Term {
    const made = this.known.get(key) ?? make();
    this.known.set(key, made);
    return made;
  }
}

export const dialState = (dial: Dial, value: number): number => (dial.logarithmic ? Math.log(value) : value);
export const dialValue = (dial: Dial, state: number): number => (dial.logarithmic ? Math.exp(state) : state);
