import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { emptyWindow, MovingHorizon } from "../../src/estimator/horizon/moving-horizon.ts";
import { EstimationError } from "../../src/estimator/horizon/problem.ts";
import { covarianceOf, EXACT, kalmanFilter, linearStage, slideOver, unbounded } from "./linear-model.ts";

const number = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((thousandths) => thousandths / 1000);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

/** A level that is read once in each stage. */
const level = (values, extra = {}) =>
  values.map((value) => ({ A: [[1]], noise: [0.02], measurements: [{ c: [1], value, deviation: 0.1 }], ...extra }));

describe("on a linear model", () => {
  const models = fc.integer({ min: 1, max: 11 }).chain((n) => {
    const measurement = fc.record({ c: list(number(-1, 1), n), value: number(-3, 3), deviation: number(0.05, 1) });
    const step = fc.record({
      A: list(
        list(
          number(-1, 1).map((entry) => entry / Math.sqrt(n)),
          n,
        ),
        n,
      ),
      noise: list(fc.oneof(fc.constant(0), number(0, 1)), n),
      // Anything from no measurement to several, as with sensors at different rates.
      measurements: fc.array(measurement, { maxLength: 4 }),
    });
    return fc.record({ steps: list(step, 20), mean: list(number(-2, 2), n), length: fc.integer({ min: 1, max: 8 }) });
  });

  it("equals the Kalman filter to 1e-8, in mean and covariance, for any window", () => {
    fc.assert(
      fc.property(models, ({ steps, mean, length }) => {
        const expected = kalmanFilter(steps, mean);
        for (const [k, { now, converged }] of slideOver(steps, { mean, length }).entries()) {
          expect(converged).toBe(true);
          expect(largestGap([...now.mean], expected[k].mean)).toBeLessThan(1e-8);
          expect(largestGap(covarianceOf(now), expected[k].covariance)).toBeLessThan(1e-8);
        }
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it("smooths: a later reading revises an earlier state", () => {
    const steps = level([0, 3], { noise: [0] });
    // Prior 0 ± 1 and two readings ± 0.1 of one constant.
    expect(slideOver(steps, { mean: [0], length: 2 })[1].starts[0][0]).toBeCloseTo(300 / 201, 10);
  });
});

describe("bounds", () => {
  it("are met by solving within them, not by clipping", () => {
    // a + b = 1 and a = −1 are both read closely. With a held at 0, b must be 1; clipping would leave it at 2.
    const measurements = [
      { c: [1, 1], value: 1, deviation: 0.001 },
      { c: [1, 0], value: -1, deviation: 0.001 },
    ];
    const problem = { ...unbounded(2), lower: Float64Array.of(0, 0) };
    const A = [
      [1, 0],
      [0, 1],
    ];
    const [{ now }] = slideOver([{ A, noise: [0, 0], measurements }], { mean: [0.5, 0.5], length: 1, problem });
    expect(now.mean[0]).toBeCloseTo(0, 8);
    expect(now.mean[1]).toBeCloseTo(1, 5);
  });

  it("let go when the data leaves them", () => {
    const problem = { ...unbounded(1), upper: Float64Array.of(1) };
    const solutions = slideOver(level([2, 2, 0, 0, 0], { noise: [5] }), { mean: [0], length: 3, problem });
    expect(solutions[1].now.mean[0]).toBeCloseTo(1, 8);
    expect(solutions[4].now.mean[0]).toBeCloseTo(0, 3);
  });
});

describe("bad readings", () => {
  const robust = { ...EXACT, tolerance: 1e-4, outlier: 2.5 };

  it("an outlier hardly moves the estimate", () => {
    const steps = level([...new Array(10).fill(1), 50]);
    expect(slideOver(steps, { mean: [1], length: 6, settings: robust })[10].now.mean[0]).toBeLessThan(1.1);
    expect(slideOver(steps, { mean: [1], length: 6 })[10].now.mean[0]).toBeGreaterThan(5);
  });

  it("a reading at the top of the range pulls up, but never down", () => {
    const clipped = [{ A: [[1]], noise: [0], measurements: [{ c: [1], value: 10, deviation: 0.1, atLeast: true }] }];
    expect(slideOver(clipped, { mean: [14], length: 1, settings: robust })[0].now.mean[0]).toBeCloseTo(14, 6);
    expect(slideOver(clipped, { mean: [8], length: 1, settings: robust })[0].now.mean[0]).toBeGreaterThan(9.9);
  });

  it("a model that gives no number fails the solve, and leaves the window as it was", () => {
    const window = emptyWindow({ mean: Float64Array.of(1), root: Float64Array.of(1) });
    const before = structuredClone(window);
    const stage = linearStage(0, { A: [[1]], noise: [0], measurements: [{ c: [Number.NaN], value: 1, deviation: 1 }] });
    expect(() => new MovingHorizon(unbounded(1)).solve(window, [stage])).toThrow(EstimationError);
    expect(window).toEqual(before);
  });
});

describe("jumps", () => {
  const jump = (state) => ({ state, deviation: 2, rarity: 8 });

  it("are followed at once, while noise stays smoothed", () => {
    const values = [1.1, 0.9, 1.1, 0.9, 1.1, 0.9, 1.1, 0.9, 3, 3];
    const solutions = slideOver(level(values, { jumps: [jump(0)] }), { mean: [1], length: 5 });
    expect(solutions[7].jumps).toEqual([]);
    expect(solutions[7].now.mean[0]).toBeCloseTo(1, 1);
    expect(solutions[8].now.mean[0]).toBeCloseTo(3, 1);
  });

  it("go to the state that explains all the sensors", () => {
    // Two probes see the level, and the first has an offset.
    const step = ([first, second]) => ({
      A: [
        [1, 0],
        [0, 1],
      ],
      noise: [0.01, 0],
      jumps: [jump(0), jump(1)],
      measurements: [
        { c: [1, 1], value: first, deviation: 0.1 },
        { c: [1, 0], value: second, deviation: 0.1 },
      ],
    });
    const blamed = (last) =>
      slideOver([...new Array(6).fill([0, 0]), last].map(step), { mean: [0, 0], length: 4 })[6].jumps.map(
        ({ state }) => state,
      );
    expect(blamed([2, 2])).toEqual([0]);
    expect(blamed([2, 0])).toEqual([1]);
  });
});
