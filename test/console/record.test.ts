import { expect, it } from "vitest";
import { PlantRecord } from "../../src/dashboards/console/page/plant-record.ts";

it("shows the same leads whether or not a step brings the hourly long forecast", () => {
  const record = new PlantRecord();
  const leadsAfter = (time, leads) => {
    for (const minutes of leads)
      record.add({ type: "forecast", time, sensor: "nh4", minutes, value: 1, low: 0, high: 2, modelValue: 1 });
    return record.forecast("nh4").map(({ minutes }) => minutes);
  };
  expect(leadsAfter("2025-01-01T00:00:00Z", [30, 60, 120, 240, 1440])).toEqual([30, 60, 120]);
  expect(leadsAfter("2025-01-01T00:15:00Z", [30, 60, 120])).toEqual([30, 60, 120]);
});
