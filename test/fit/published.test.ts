import { expect, it } from "vitest";
import { projectPath, scratchFolder } from "../support/cli.ts";
import { describeWithShared, sharedPath } from "../support/shared.ts";
import { estimatesOf, fitsOf, read, withNoise } from "./fitting.ts";

const scratch = scratchFolder();
const example = (name) => projectPath(`examples/fit/${name}.yaml`);
const noisy = (name, noise, seed) =>
  scratch.write(`${name}.csv`, withNoise(read(sharedPath(`reference/${name}.csv`)), noise, seed));

describeWithShared("five real pulses of acetate", () => {
  const data = [
    sharedPath("data/respirograms/acetate-five-pulses.csv"),
    "--time-column",
    "NewTime",
    "--time-unit",
    "s",
  ];

  it("fit to 0.02 mg/l with a yield between 0.70 and 0.78", async () => {
    const fits = await fitsOf(example("acetate-pulses"), ...data, "--starts", "1");
    expect(fits).toHaveLength(5);
    for (const { models } of fits) {
      const { Y_H } = estimatesOf(models[0]);
      expect(models[0].signals[0].rmse).toBeLessThan(0.02);
      expect(Y_H.value).toBeGreaterThan(0.7);
      expect(Y_H.value).toBeLessThan(0.78);
      expect(Y_H.identifiable).toBe(true);
    }
  });

  it("give theta1 from the largest, and flag it in the smallest", async () => {
    const [largest, smallest] = (await fitsOf(example("acetate-theta"), ...data, "--starts", "1")).map(
      ({ models }) => models[0],
    );
    expect(estimatesOf(largest).theta1).toMatchObject({ identifiable: true, value: expect.closeTo(0.81, 1) });
    expect(estimatesOf(smallest).theta1.identifiable).toBe(false);
    expect(estimatesOf(smallest).theta2.identifiable).toBe(true);
    expect(smallest.inseparable[0].parameters).toEqual(expect.arrayContaining(["theta1", "tau"]));
  });
});

const TRUTHS = {
  acetate: { Y_H: 0.74, mu_max_H_X: 1.5, K_S: 0.62, i_XB: 0.051 },
  dextrose: { Y_H: 0.87, mu_max_H_X: 0.74, K_S: 3.8, i_XB: 0.043 },
};
const WITHIN = { Y_H: 0.01, mu_max_H_X: 0.03, K_S: 0.15, i_XB: 0.05 };

for (const [substrate, truth] of Object.entries(TRUTHS)) {
  describeWithShared(`a noisy titration of ${substrate}`, () => {
    const fitted = async (...flags) => {
      const data = noisy(`titrimetric-${substrate}`, { r_O2: 0.005, Hp: 0.0005 }, 1);
      return (await fitsOf(example(`titrimetry-${substrate}`), data, "--starts", "1", ...flags))[0].models[0];
    };
    const expectRecovered = (model, names) => {
      for (const name of names) {
        const { value, standardError, identifiable } = estimatesOf(model)[name];
        expect(identifiable, name).toBe(true);
        expect(Math.abs(value / truth[name] - 1), name).toBeLessThan(WITHIN[name]);
        expect(Math.abs(value - truth[name]), name).toBeLessThan(3 * standardError);
      }
    };

    it("gives all but i_XB from respirometry", async () => {
      const model = await fitted("--signals", "r_O2");
      expectRecovered(model, ["Y_H", "mu_max_H_X", "K_S"]);
      expect(estimatesOf(model).i_XB).toMatchObject({ identifiable: false, verdict: "no effect" });
    });

    it("gives i_XB from titrimetry if the yield is known", async () => {
      expectRecovered(await fitted("--signals", "Hp", "--estimate", "mu_max_H_X,K_S,i_XB"), [
        "mu_max_H_X",
        "K_S",
        "i_XB",
      ]);
    });

    it("cannot tell i_XB from an unknown yield by titrimetry", async () => {
      const model = await fitted("--signals", "Hp");
      expect(estimatesOf(model).i_XB.identifiable).toBe(false);
      expect(estimatesOf(model).Y_H.identifiable).toBe(false);
      expect(model.inseparable[0].parameters).toEqual(expect.arrayContaining(["Y_H", "i_XB"]));
    });

    it("gives all four from both", async () => {
      expectRecovered(await fitted(), Object.keys(truth));
    });
  });
}

describeWithShared("four noisy surfactant assays", () => {
  it("rank three fractions above Haldane and Monod by every criterion", async () => {
    const files = [1, 2, 4, 5].map((n) => noisy(`surfactant-assay-${n}`, { r_O: 0.005 }, n));
    const fits = await fitsOf(example("surfactant-models"), ...files, "--starts", "3");
    expect(fits.map(({ selected }) => selected)).toEqual(Array(4).fill("three fractions"));
    for (const { models } of fits) {
      const [best, ...rivals] = models;
      expect(best.signals[0].rmse).toBeLessThan(0.006);
      expect(rivals).toHaveLength(2);
      for (const { criteria } of rivals) {
        expect(criteria.variance).toBeGreaterThan(best.criteria.variance);
        expect(criteria.AIC).toBeGreaterThan(best.criteria.AIC);
        expect(criteria.AICRatio).toBeGreaterThan(1);
        expect(criteria.runs).toBeLessThan(best.criteria.runs);
        expect(criteria.fTest.pEffective).toBeLessThan(0.001);
      }
    }
  });
});
