import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { TwinEvent } from "../../../src/plant/events.ts";
import { DAY, MINUTE } from "../../../src/plant/time.ts";
import { built } from "../built.ts";
import { Draw } from "../drawn/draw.ts";
import type { Mishap } from "./mishaps.ts";
import { SITES } from "./sites.ts";

const { PlantModel } = await built("model/plant-model");
const { readPlant } = await built("plant/plant");
const { replay } = await built("service/replay");
const { runVirtualPlant } = await built("simulator/virtual-plant");

const WATCHED = 2 * DAY;

/** The twin's events when a mishap befalls a site at a drawn time, each with the minutes since then. */
export async function trial(
  site: string,
  mishap: Mishap,
  seed: number,
  folder: string,
): Promise<(TwinEvent & { after: number })[] | undefined> {
  const { plant, tags, ...habits } = SITES[site];
  const plantFile = join(folder, `${site}.yaml`);
  writeFileSync(plantFile, String(plant));
  const model = new PlantModel(readPlant(plantFile));
  const at = 1.25 * DAY + new Draw(`${site}/${seed}`).whole(0, 287) * 5 * MINUTE;
  const incidents = mishap(at, tags, [...model.plant.sensors.keys()]);
  if (!incidents) return undefined;

  const scenario = { ...habits, about: "", plantFile, duration: at + WATCHED, incidents };
  const batches = [...runVirtualPlant(scenario, { seed, start: 0 })].map(({ readings }) => readings);
  const events: TwinEvent[] = [];
  for await (const found of replay(model, batches)) events.push(...found);
  return events.map((event) => ({ ...event, after: (Date.parse(event.time) - at) / MINUTE }));
}
