import { expect, it } from "vitest";
import { learnGoodness } from "../../src/twin/reactor/goodness.ts";

it("notices a poor fit even after weeks of a perfect one", () => {
  const goodness = { scatter: [], dispersion: 1, roughness: 1 };
  for (let step = 0; step < 5000; step++) learnGoodness(goodness, Float64Array.of(0), 0.01, false);
  for (let step = 0; step < 100; step++) learnGoodness(goodness, Float64Array.of(3), 0.01, false);
  expect(goodness.dispersion).toBeGreaterThan(3);
  expect(goodness.roughness).toBeGreaterThan(3);
});
