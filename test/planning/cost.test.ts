import { expect, it } from "vitest";
import { costReport } from "../../src/dashboards/plan-report/cost.ts";
import { pageOf } from "../../src/dashboards/plan-report/page.ts";
import { studyCosts } from "../../src/twin/planning/scenario-costs.ts";
import { edited, load, QUICK } from "./plants.ts";

function study(changes = {}, given = undefined) {
  const { model, planning } = load(edited({ ...QUICK, "planning.cost.campaign": "15 d", ...changes }));
  return studyCosts(model, planning, given);
}
const SLOW_START = { "planning.cost.load": "1.5 kg/m3" };
const found = study(SLOW_START);
const [base, heavy, cheap] = found.cases.map(({ scenarios }) => Object.fromEntries(scenarios.map((s) => [s.name, s])));

it("designs a conventional plant just large enough for a sludge that is not acclimatised", () => {
  const [prepared, conventional] = found.designs;
  expect(prepared.volume).toBe(500);
  expect(conventional.volume).toBeGreaterThan(550);
  expect(conventional.effluentCOD).toBeGreaterThan(58);
  expect(conventional.effluentCOD).toBeLessThanOrEqual(60);
  expect([base.A.costs.tank, base.C.costs.tank]).toEqual([base.B.costs.tank, base.D.costs.tank]);
});

it("fines only the small plant that skips pre-acclimatisation, and far more at the five-fold load", () => {
  expect([base.D.costs.fine, base.A.campaign.overConsent, base.C.campaign.overConsent]).toEqual([0, 0, 0]);
  expect(base.B.costs.fine).toBeGreaterThan(0);
  expect(heavy.B.costs.fine).toBeGreaterThan(20 * base.B.costs.fine);
  expect(heavy.B.costs.tank).toBe(base.B.costs.tank);
});

it("prices each item as by hand", () => {
  const { outcome } = found.designs[0].plan;
  const yearlyKg = (grams) => (4 * 500 * grams) / 1000;
  const { costs, campaign, total } = base.A;
  // 5 % over 20 years.
  expect(costs.tank).toBeCloseTo(0.0802426 * 400 * 500, 1);
  expect(costs.aeration).toBeCloseTo(0.0802426 * 1500 * found.designs[0].power, 1);
  expect(costs.surfactant).toBeCloseTo(0.6 * yearlyKg(outcome.surfactant), 6);
  expect(costs.energy).toBeCloseTo((0.15 * yearlyKg(outcome.oxygen + campaign.oxygen)) / 2, 6);
  expect(costs.sludge).toBeCloseTo(0.3 * yearlyKg(outcome.excessSludge + campaign.excessSludge), 6);
  expect(costs.discharge).toBeCloseTo(0.1 * yearlyKg(outcome.discharged + campaign.discharged), 6);
  expect(total).toBeCloseTo(
    Object.values(costs).reduce((a, b) => a + b),
    6,
  );
  // Blowers for the peak are larger than for the mean.
  expect(found.designs[0].power).toBeGreaterThan((500 * campaign.oxygen) / 1000 / (15 * 24) / 2);
});

it("gives a cheaper product only to those that buy it", () => {
  for (const name of "AC")
    expect(base[name].total - cheap[name].total).toBeCloseTo(0.66 * base[name].costs.surfactant, 6);
  for (const name of "BD") expect([cheap[name].total, cheap[name].costs.surfactant]).toEqual([base[name].total, 0]);
});

it("reports twelve totals against A's", () => {
  const report = costReport(found);
  expect(report.data.scenarios).toHaveLength(12);
  expect(report.data.scenarios[0]).toMatchObject({ scenario: "A", case: "base", relative: 100 });
  expect(report.rows[4].at(-1)).toBeCloseTo((100 * base.D.total) / base.A.total, 3);
  expect(pageOf(report)).not.toMatch(/NaN|undefined/);
});

it("says so where no tank keeps to the consent, or the given schedule is too short", () => {
  const { cautions } = costReport(study({ "planning.cost.consent": "0.01 mg/l" }, [100]));
  expect(cautions).toContain(
    "No tank for C and D keeps to the consent of 0.01 mg/l. The one that comes nearest is priced.",
  );
  expect(cautions).toContain("In the tank of A and B the given schedule does not have the sludge ready.");
});
