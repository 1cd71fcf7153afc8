import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DAY, HOUR, isoTime } from "../../../src/plant/time.ts";
import { built, exampleModel } from "../built.ts";
import { Draw } from "./draw.ts";
import { PLANTS } from "./plants.ts";

const { runVirtualPlant } = await built("simulator/virtual-plant");

const START = Date.UTC(2026, 0, 5);

/** Draws a run of a plant, and saves it in the form of the recorded cases: `data.csv` and `truth.json`. */
export async function saveCase(plant: string, seed: number, folder: string): Promise<void> {
  const { real, scenario, happenings, errors } = PLANTS[plant](new Draw(`${plant}/${seed}`));
  mkdirSync(folder, { recursive: true });
  const plantFile = join(folder, "real.yaml");
  writeFileSync(plantFile, String(real));

  const { sensors, cycle } = (await exampleModel(`${plant}/plant.yaml`)).plant;
  const rows = [["time", ...sensors.keys()].join()];
  const parameters: object[] = [];
  const incidents = happenings.map(({ incident }) => incident);
  const run = runVirtualPlant({ ...scenario, about: "", plantFile, incidents }, { seed, start: START });
  for (const { time, readings, truth } of run) {
    const cells = [...sensors.keys()].map((name) => readings.find(({ sensor }) => sensor === name)?.value ?? "");
    rows.push([isoTime(time), ...cells].join());
    // As in the recorded cases, a batch is judged near its end.
    if (cycle ? time % DAY === 21 * HOUR : time % HOUR === 0) parameters.push({ time: isoTime(time), ...truth });
  }

  const episodes = happenings.map(({ incident: { at, lasts = 0, about }, ...told }) => ({
    ...told,
    about,
    start: isoTime(START + at),
    end: isoTime(START + at + lasts),
  }));
  writeFileSync(join(folder, "data.csv"), `${rows.join("\n")}\n`);
  writeFileSync(join(folder, "truth.json"), JSON.stringify({ targets: { error: errors }, episodes, parameters }));
}
