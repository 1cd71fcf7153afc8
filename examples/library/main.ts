// The tutorial's plant, from a program: npx tsx examples/library/main.ts
import { readFileSync } from "node:fs";
import { filter, from } from "rxjs";
import { fitPlant, loadPlant, type Reading, simulatePlant, twin } from "sludgetwin";

const tutorial = new URL("examples/tutorial/", import.meta.resolve("sludgetwin/package.json"));
const plant = loadPlant(new URL("plant.yaml", tutorial));

// The model alone, at the typical flow.
const { columns, rows } = simulatePlant(plant, { for: "1 d", every: "1 d", columns: ["effluent.S_NH"] });
const [{ values }] = rows;
for (const { name, unit } of columns) console.log(`Steady state: ${name} is ${values[name].toFixed(2)} ${unit}`);

// Calibration, on the days when the plant was healthy.
const readings = readExport();
const healthy = readings.filter(({ time }) => time < Date.parse("2026-03-20T00:00+01:00"));
const { parameters } = fitPlant(plant, healthy, { estimate: ["load", "mu_max_A"], warmUp: "1 d", starts: 1 });
for (const { name, value, unit } of parameters) console.log(`Fitted: ${name} is ${value.toFixed(2)} ${unit}`);

// The twin. Any Observable of readings will do, a live one too.
from(readings)
  .pipe(
    twin(plant),
    filter((event) => event.type === "alert"),
  )
  .subscribe(({ time, kind, state, message }) => console.log(`${time} ${kind} ${state}: ${message}`));

/** Its rows are like `16.03.2026 00:05;426,42;4,10;0,54;11,69`, in the order of the plant's sensors. */
function readExport(): Reading[] {
  const lines = readFileSync(new URL("export.csv", tutorial), "utf8").trim().split("\n").slice(3);
  return lines.flatMap((line) => {
    const [date, ...cells] = line.split(";");
    const time = Date.parse(date.replace(/(..)\.(..)\.(....) (.*)/, "$3-$2-$1T$4+01:00"));
    return cells
      .map((cell, i) => ({ sensor: plant.sensors[i].name, time, value: Number(cell.replace(",", ".")) }))
      .filter(({ value }) => Number.isFinite(value));
  });
}
