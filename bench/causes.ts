import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HARMLESS, type Mishap, TOXIC } from "./support/causes/mishaps.ts";
import { SITES } from "./support/causes/sites.ts";
import { trial } from "./support/causes/trial.ts";

const SEED = 13;

/** Every mishap on every virtual plant that it can befall: which raise a toxicity alert, and how soon. */
export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  try {
    let [runs, raised] = [0, 0];
    for (const [name, mishap] of Object.entries(HARMLESS))
      for (const [site, minutes] of await delays(mishap, folder)) {
        runs++;
        if (minutes === undefined) continue;
        raised++;
        console.log(`False alert on ${site}, after ${minutes} min: ${name}`);
      }
    console.log(`${raised} of ${runs} harmless runs raise a toxicity alert`);
    for (const [name, mishap] of Object.entries(TOXIC)) {
      const found = (await delays(mishap, folder)).map(([site, minutes]) => `${site} ${minutes ?? "missed"}`);
      console.log(`${name}, minutes to the alert: ${found.join(", ")}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function delays(mishap: Mishap, folder: string): Promise<[site: string, minutes: number | undefined][]> {
  const found: [string, number | undefined][] = [];
  for (const site of Object.keys(SITES)) {
    const events = await trial(site, mishap, SEED, folder);
    if (events) found.push([site, events.find((event) => event.type === "alert" && event.kind === "toxicity")?.after]);
  }
  return found;
}
