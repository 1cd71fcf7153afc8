import { expect, it } from "vitest";
import { learn, newRidge, predict } from "../../src/estimator/ridge.ts";

function trained(examples) {
  const ridge = newRidge(3, 1);
  for (let i = 0; i < examples; i++) {
    const features = [Math.sin(i), 1000 * Math.cos(2.3 * i), 7];
    learn(ridge, features, [5 + 2 * features[0] - 0.003 * features[1]]);
  }
  return ridge;
}

it("recovers a linear law, whatever the features' units, and passes over a constant one", () => {
  expect(predict(trained(4000), [0.5, -500, 9])[0]).toBeCloseTo(7.5, 1);
});

it("corrects nothing before it has seen enough", () => {
  expect(predict(trained(10), [0.5, -500, 7])[0]).toBe(0);
});

it("does not extrapolate far outside what it has seen", () => {
  const ridge = trained(4000);
  expect(predict(ridge, [1e6, 0, 7])).toEqual(predict(ridge, [10, 0, 7]));
});
