import type { Belief, Jump, Problem } from "../../estimator/horizon/problem.ts";
import { dialState, type State } from "../../model/flowsheet/equations.ts";
import { HABITS, type Habit } from "./habits.ts";
import type { Reactor } from "./reactor.ts";

/** Near zero, a concentration's noise is that of this share of its typical value. */
const FLOOR = 0.2;
const CEILING = 4;
const WANDERING = 1;
const MOST_WANDERING = 10;

/** Turns the habits of a plant's states into the estimator's bounds, priors and noise. */
export class Uncertainty {
  readonly problem: Problem;
  private readonly states: readonly State[];
  private readonly habits: readonly Habit[];
  /** For a probe's offset: the probe's noise, which is the measure of it. */
  private readonly probeNoise: (number | undefined)[];

  constructor({ system: { states }, habits, probes }: Reactor) {
    this.states = states;
    this.habits = habits;
    this.probeNoise = states.map(({ name }) => probes.find((probe) => name === `${probe.name}.offset`)?.noise.absolute);
    this.problem = {
      lower: Float64Array.from(states, ({ dial, nonNegative }) => {
        if (dial) return dialState(dial, dial.bounds[0]);
        return nonNegative ? 0 : Number.NEGATIVE_INFINITY;
      }),
      upper: Float64Array.from(states, ({ dial }) =>
        dial ? dialState(dial, dial.bounds[1]) : Number.POSITIVE_INFINITY,
      ),
      // An offset enters linearly, so no move of it calls for a new linearisation.
      scale: Float64Array.from(states, ({ scale }, i) => (this.probeNoise[i] === undefined ? scale : 1e9)),
      logarithmic: Uint8Array.from(states, ({ dial }) => Number(dial?.logarithmic ?? false)),
    };
  }

  /** A belief around a guess. The tanks share one sludge, so an error in it is common to them all. */
  around(x: Float64Array, deviations: (number | undefined)[] = []): Belief {
    const n = x.length;
    const root = new Float64Array(n * n);
    for (const [i, { component }] of this.states.entries()) {
      const doubt = deviations[i] ?? this.habits[i].doubt * this.size(i, x[i]);
      const shared = this.habits[i] === HABITS.sludge && component;
      root[i * n + i] = 0.2 * doubt;
      root[i * n + (shared ? this.states.findIndex((other) => other.component === component) : i)] = doubt;
    }
    return { mean: x, root };
  }

  /** `unrest` adds to the drift of the states that have lately been on the move. */
  noise(x: Float64Array, days: number, roughness: number, unrest: Float64Array): Float64Array {
    return x.map((value, i) => {
      const { drift, rough = 0 } = this.habits[i];
      return Math.sqrt(days * ((drift * roughness ** rough * this.size(i, value)) ** 2 + (unrest[i] / roughness) ** 2));
    });
  }

  /** After a time on guessed inputs, what changes within hours could be anywhere. */
  adrift(x: Float64Array, noise: Float64Array): Float64Array {
    return noise.map((usual, i) =>
      this.habits[i] === HABITS.transient ? this.size(i, x[i]) + this.states[i].scale : usual,
    );
  }

  /** While the sludge is `poisoned`, that is taken as the cause of any surprise, not a probe as well. */
  jumps(days: number, poisoned: boolean): Jump[] {
    const sized = (state: number): Pick<Jump, "state" | "deviation"> => {
      const { jump, doubt } = this.habits[state];
      return { state, deviation: (jump?.size ?? doubt) * this.size(state, 0) };
    };
    // What sets one affinity back, such as a new substance, resets the others and their trends too.
    const affinities = this.habits.flatMap((habit, state) =>
      habit === HABITS.affinity || habit === HABITS.trend ? state : [],
    );
    return this.habits.flatMap(({ jump }, state) => {
      const kind = this.states[state].dial?.kind;
      const solitary = kind === "offset" || kind === "gain";
      if (!jump || days === 0 || (poisoned && solitary)) return [];
      const companions = affinities.includes(state) ? affinities.map(sized) : [];
      const suspect = kind === "parameter" || this.habits[state] === HABITS.ramp;
      return { ...sized(state), rarity: -Math.log(jump.perDay * days), suspect, solitary, companions };
    });
  }

  private size(i: number, value: number): number {
    const { dial, scale } = this.states[i];
    const probeNoise = this.probeNoise[i];
    // A probe that has gone wrong once is free to wander, which sets it aside until it agrees again.
    if (probeNoise !== undefined)
      return probeNoise + Math.min(WANDERING * Math.abs(value), MOST_WANDERING * probeNoise);
    // Where food piles up, as it does when hydrolysis is slow, the pile is no more fickle than a small one.
    const ceiling = this.habits[i] === HABITS.transient ? CEILING * scale : Number.POSITIVE_INFINITY;
    return dial || this.habits[i] === HABITS.trend || this.habits[i] === HABITS.ramp
      ? scale
      : Math.min(Math.abs(value), ceiling) + FLOOR * scale;
  }
}
