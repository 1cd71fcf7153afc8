import { describe, expect, it } from "vitest";
import { inseparableIn } from "../../src/estimator/fit/combinations.ts";
import { compare, onCommonWeights } from "../../src/estimator/fit/comparison.ts";
import { search } from "../../src/estimator/fit/search.ts";
import { fTail, runsOf, student95 } from "../../src/estimator/fit/statistics.ts";
import { uncertaintyOf } from "../../src/estimator/fit/uncertainty.ts";
import { normalNoise } from "./fitting.ts";

const TIMES = Array.from({ length: 200 }, (_, i) => i / 200);
const ONCE = { starts: 1, seed: 1, loss: "squares" };
const unknown = (start, bounds = [-100, 100], prior = undefined) => ({ start, bounds, typical: 1, prior });
const trace = (truth, more = {}) => ({ signal: "y", observed: Float64Array.from(TIMES, truth), ...more });

/** `curve` gives the value and then its derivatives. */
function problemOf(unknowns, traces, curve) {
  const predict = (values) => {
    const rows = TIMES.map((t) => curve(t, ...values));
    return traces.map(() => ({
      values: Float64Array.from(rows, ([y]) => y),
      gradients: Float64Array.from(rows.flatMap((row) => row.slice(1))),
    }));
  };
  return { unknowns, traces, predict };
}
const line = (t, a, b) => [a + b * t, 1, t];
const level = (_, a) => [a, 1];

describe("distributions", () => {
  it("match the tables", () => {
    expect([1, 5, 30, 1e5].map((freedom) => Number(student95(freedom).toFixed(3)))).toEqual([
      12.706, 2.571, 2.042, 1.96,
    ]);
    expect(fTail(3.326, 5, 10)).toBeCloseTo(0.05, 4);
    expect(fTail(4.787, 2, 120)).toBeCloseTo(0.01, 4);
    expect(runsOf(Float64Array.of(1, 2, -1, 0, -3, 1, -1))).toEqual({ runs: 4, expected: 4 });
  });
});

describe("the search", () => {
  it("stops at a bound, finds the best of the rest, and says so", () => {
    const problem = problemOf([unknown(0), unknown(0.5, [0, 1])], [trace((t) => 1 + 2 * t)], line);
    const solution = search(problem, ONCE);
    expect(solution.values).toEqual([expect.closeTo(1.4975, 5), 1]);
    expect(uncertaintyOf(problem, solution).intervals[1]).toMatchObject({ verdict: "at a bound", high: 1 });
  });

  it("leaves a local minimum through other starts, the same way for the same seed", () => {
    const wave = (t, w) => [Math.sin(w * t), t * Math.cos(w * t)];
    const problem = problemOf([unknown(4, [1, 30])], [trace((t) => Math.sin(17 * t))], wave);
    expect(Math.abs(search(problem, ONCE).values[0] - 17)).toBeGreaterThan(3);
    const [first, second] = [0, 1].map(() => search(problem, { ...ONCE, starts: 12 }).values[0]);
    expect(first).toBeCloseTo(17, 5);
    expect(second).toBe(first);
  });

  it("weighs signals by their stated noise, or else by their residuals", () => {
    const stated = (signal, value, noise) => trace(() => value, { signal, noise: new Float64Array(200).fill(noise) });
    expect(search(problemOf([unknown(0)], [stated("a", 1, 1), stated("b", 6, 2)], level), ONCE).values[0]).toBeCloseTo(
      2,
      5,
    );
    const noise = normalNoise(1);
    const traces = [trace(() => 1 + 0.01 * noise()), trace(() => 2 + noise(), { signal: "rough" })];
    expect(search(problemOf([unknown(0)], traces, level), ONCE).values[0]).toBeCloseTo(1, 2);
  });

  it("resists outliers under the robust loss", () => {
    const noise = normalNoise(2);
    const problem = problemOf([unknown(0)], [trace((_, i) => 1 + 0.01 * noise() + (i % 50 === 0 ? 50 : 0))], level);
    expect(search(problem, ONCE).values[0]).toBeCloseTo(2, 2);
    expect(search(problem, { ...ONCE, loss: "robust" }).values[0]).toBeCloseTo(1, 2);
  });

  it("takes a clipped reading as a limit", () => {
    const problem = problemOf(
      [unknown(0), unknown(1)],
      [trace((t) => Math.min(1 + 20 * t, 10), { range: [0, 10] })],
      line,
    );
    expect(search(problem, ONCE).values).toEqual([expect.closeTo(1, 4), expect.closeTo(20, 4)]);
  });

  it("gives nothing if the model has no solution anywhere", () => {
    expect(
      search({ unknowns: [unknown(1)], traces: [trace(() => 1)], predict: () => undefined }, { ...ONCE, starts: 3 }),
    ).toBeUndefined();
  });
});

describe("uncertainty", () => {
  it.each([0, 0.8])("holds the truth in 90 to 99 of 100 fits when residuals correlate by %s", (rho) => {
    let held = 0;
    for (let seed = 0; seed < 300; seed++) {
      const noise = normalNoise(seed);
      let error = noise();
      const observed = trace((t) => {
        error = rho * error + Math.sqrt(1 - rho ** 2) * noise();
        return 1 + 2 * t + 0.1 * error;
      });
      const problem = problemOf([unknown(0), unknown(0)], [observed], line);
      const { low, high } = uncertaintyOf(problem, search(problem, ONCE)).intervals[1];
      held += Number(low <= 2 && 2 <= high);
    }
    expect(held / 300).toBeGreaterThanOrEqual(0.9);
    expect(held / 300).toBeLessThanOrEqual(0.99);
  });

  it.each([0, 0.01])("names the product that it can fix, whatever the prior, at a noise of %s", (size) => {
    const noise = normalNoise(3);
    const unknowns = [unknown(1, [0, 50], 0.2), unknown(1, [0, 50], 0.2), unknown(1)];
    const problem = problemOf(unknowns, [trace((t) => 3 + 4 * t + size * noise())], (t, a, b, c) => [
      a * b * t + c,
      b * t,
      a * t,
      1,
    ]);
    const solution = search(problem, ONCE);
    const uncertainty = uncertaintyOf(problem, solution);
    expect(solution.values).toEqual([2, 2, 3].map((value) => expect.closeTo(value, 1)));
    expect(uncertainty.intervals.map(({ verdict }) => verdict)).toEqual([
      "too uncertain",
      "too uncertain",
      "identifiable",
    ]);
    expect(inseparableIn(uncertainty)).toMatchObject([
      { members: [0, 1], product: { exponents: [1, expect.closeTo(1, 3)] } },
    ]);
  });
});

describe("comparison", () => {
  function compared(slope, unit = 1) {
    const noise = normalNoise(4);
    const traces = [trace((t) => unit * (1 + slope * t + 0.1 * noise()))];
    const problems = [problemOf([unknown(0)], traces, level), problemOf([unknown(0), unknown(0)], traces, line)];
    const contenders = problems.map((problem) => ({ problem, solution: search(problem, ONCE) }));
    return { observed: traces[0].observed, criteria: compare(onCommonWeights(contenders)) };
  }

  it("keeps the simpler model unless the data asks for more", () => {
    expect(compared(0).criteria.map(({ rank }) => rank)).toEqual([1, 2]);
    expect(compared(0.2).criteria.map(({ rank }) => rank)).toEqual([2, 1]);
  });

  it("follows the textbook formulas, and decides the same in any unit", () => {
    const {
      observed,
      criteria: [flat, sloped],
    } = compared(0.2);
    const centre = observed.reduce((a, b) => a + b) / 200;
    const J = observed.reduce((total, y) => total + (y - centre) ** 2, 0);
    expect(flat.variance).toBeCloseTo(J / 199, 8);
    expect(flat.AIC).toBeCloseTo(200 * Math.log(J / 200) + 2, 4);
    expect(flat.fTest.F).toBeCloseTo((J - sloped.J) / (sloped.J / 198), 4);
    expect(compared(0.2, 30).criteria[0].deltaBIC).toBeCloseTo(flat.deltaBIC, 3);
  });
});
