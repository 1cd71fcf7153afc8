import fc from "fast-check";
import { expect, it } from "vitest";
import { solveQuadratic } from "../../src/estimator/constrained/quadratic-programme.ts";
import { descend } from "../../src/estimator/constrained/sequential-quadratic.ts";

const linear = (value, ...gradient) => ({ value, gradient: Float64Array.from(gradient) });

it("solves problem 71 of Hock and Schittkowski", () => {
  const expand = ([a, b, c, d]) => ({
    objective: linear(a * d * (a + b + c) + c, d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)),
    constraints: [
      linear(25 - a * b * c * d, -b * c * d, -a * c * d, -a * b * d, -a * b * c),
      ...[1, -1].map((s) => linear(s * (a * a + b * b + c * c + d * d - 40), ...[a, b, c, d].map((x) => 2 * s * x))),
    ],
  });
  const found = descend({ bounds: [1, 5], expand }, Float64Array.of(1, 5, 5, 1), { iterations: 40, penalty: 10 });
  expect(found.objective).toBeCloseTo(17.014, 3);
  expect(found.violation).toBeLessThan(1e-4);
  for (const [i, x] of [1, 4.743, 3.821, 1.379].entries()) expect(found.point[i]).toBeCloseTo(x, 2);
});

it("ends where a constraint that cannot be kept is broken least", () => {
  const expand = ([x]) => ({ objective: linear(x, 1), constraints: [linear((x - 2) ** 2 + 1, 2 * (x - 2))] });
  const found = descend({ bounds: [0, 5], expand }, Float64Array.of(5), { iterations: 40, penalty: 1000 });
  expect(found.point[0]).toBeCloseTo(2, 2);
  expect(found.violation).toBeCloseTo(1, 4);
});

it("takes a step that no point of a fine grid improves on", () => {
  const number = fc.integer({ min: -30, max: 30 }).map((tenths) => tenths / 10);
  const triple = fc.tuple(number, number, number);
  const grid = Array.from({ length: 41 }, (_, i) => i / 20 - 1);
  const property = fc.property(triple, fc.array(triple, { maxLength: 4 }), ([g1, g2, skew], rows) => {
    const cost = ([x, y]) =>
      rows.reduce((sum, [c, a, b]) => sum + 5 * Math.max(c + a * x + b * y, 0), 0) +
      (g1 * x + g2 * y + (x * x + y * y) / 2 + (skew / 4) * x * y);
    const { step } = solveQuadratic({
      gradient: Float64Array.of(g1, g2),
      curvature: Float64Array.of(1, skew / 4, skew / 4, 1),
      constraints: rows.map((row) => linear(...row)),
      penalty: 5,
      low: Float64Array.of(-1, -1),
      high: Float64Array.of(1, 1),
    });
    expect(Math.max(...step.map(Math.abs))).toBeLessThanOrEqual(1);
    expect(cost(step)).toBeLessThan(Math.min(...grid.flatMap((x) => grid.map((y) => cost([x, y])))) + 1e-6);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
