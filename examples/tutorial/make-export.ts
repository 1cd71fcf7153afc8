// Simulates the tutorial's data: npx tsx examples/tutorial/make-export.ts > examples/tutorial/export.csv
import { fileURLToPath } from "node:url";
import { DateTime } from "luxon";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { toxic } from "../../src/simulator/incidents.ts";
import { daily } from "../../src/simulator/patterns.ts";
import type { Scenario } from "../../src/simulator/scenario.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";

const start = Date.parse("2026-03-16T00:00+01:00");
// The raised load needs a few sludge ages to build its sludge.
const SETTLING = 45 * DAY;
const scenario: Scenario = {
  about: "The load is 15 % above the plant file's, and a poison arrives on the fifth day",
  plantFile: fileURLToPath(new URL("plant.yaml", import.meta.url)),
  duration: SETTLING + 5 * DAY,
  runIn: 3 * DAY,
  every: 5 * MINUTE,
  inputs: { FT101: daily(500, 0.3) },
  incidents: [{ dials: { load: () => 1.15 } }, toxic({ at: SETTLING + 4 * DAY + 9 * HOUR, lasts: 8 * HOUR }, 0.7)],
};

console.log("Riverside works: simulated data\n\nTime;FT101 [m3/h];AT201 [mg/l];AT202 [mg/l];AT203 [mg/l]");
for (const { time, readings } of runVirtualPlant(scenario, { seed: 1, start: start - SETTLING })) {
  if (time < start) continue;
  const hour = (time - start) / HOUR;
  const cells = readings.map(({ sensor, value }) =>
    sensor === "AT203" && hour >= 34 && hour < 35 ? "Bad" : value.toFixed(2).replace(".", ","),
  );
  console.log(
    [DateTime.fromMillis(time, { zone: "Europe/Brussels" }).toFormat("dd.MM.yyyy HH:mm"), ...cells].join(";"),
  );
}
