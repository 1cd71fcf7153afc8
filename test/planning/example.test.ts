import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { EXAMPLE, edited, fed } from "./plants.ts";

const { path, write } = scratchFolder();
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("plan acclimatisation on the textile example", () => {
  let plan: ReturnType<typeof JSON.parse>;
  beforeAll(async () => {
    const { status, stdout } = await sludgetwin("plan", "acclimatisation", EXAMPLE, "--json", "--html", path("p.html"));
    expect(status).toBe(0);
    plan = JSON.parse(stdout);
  });

  it("has the paper's seven schedules", () => {
    expect(plan.baselines.map(({ surfactant }) => surfactant)).toEqual([22.3, 16.4, 15.6, 18.3, 16.7, 15.1, 8.1]);
    expect(plan.baselines.map(({ schedule }) => schedule.length)).toEqual([35, 33, 37, 45, 40, 40, 41]);
    for (const { surfactant, schedule } of [plan, ...plan.baselines]) expect(sum(schedule)).toBeCloseTo(surfactant, 5);
  });

  it("uses at least 25 % less surfactant than procedure 7, is ready by day 41 and discharges no more", () => {
    const seventh = plan.baselines[6];
    expect(plan.surfactant).toBeLessThan(0.75 * seventh.surfactant);
    expect(plan).toMatchObject({ feasible: true, days: plan.schedule.length });
    expect(plan.days).toBeLessThanOrEqual(41);
    expect(plan.discharged).toBeLessThan(seventh.discharged);
  });

  it.each([
    ["the plan", () => plan],
    ["procedure 7", () => plan.baselines[6]],
    ["procedure 2, which never gets there", () => plan.baselines[1]],
  ])("says when the virtual plant is ready, and what it discharges, on %s", (_, pick) => {
    const { schedule, days, discharged, excessSludge } = pick();
    const probes = ["K_S1", "K_I", "COD", "X_H"].map((name) => [
      `sensors.${name}`,
      { measures: `reactor.${name}`, unit: "mg/l" },
    ]);
    const doses = schedule.map((dose) => 1000 * dose);
    // The last hour of each day is idle.
    const ends = fed(write("watched.yaml", edited(Object.fromEntries(probes))), doses)
      .filter((_, hour) => hour % 24 === 23)
      .map(({ truth }) => truth);
    const ready = ends.findIndex(({ K_S1, K_I }) => K_S1 <= 1.1 * 40 && K_I >= 0.9 * 216) + 1;
    expect(ready || null).toBe(days);
    expect(sum(ends.map(({ COD }) => (COD * 24) / 26)) / 1000 / discharged).toBeCloseTo(1, 2);
    // The draw before the first dose is left out, and the one after the last is counted.
    expect(sum(ends.map(({ X_H }) => X_H / 15)) / 1000 / excessSludge).toBeCloseTo(1, 2);
  });

  it("writes a page with plots", () => {
    const page = readFileSync(path("p.html"), "utf8");
    expect(page.match(/role="img"/g)).toHaveLength(5);
    expect(page).toContain(`ready on day ${plan.days},`);
    expect(page).not.toMatch(/NaN|undefined/);
  });
});
