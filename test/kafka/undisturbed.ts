import { PlantModel } from "../../src/model/plant-model.ts";
import { replay } from "../../src/service/replay.ts";
import { ditchPlant } from "../service/ditch.ts";

/** The events of the ditch, as they are stored. */
export async function undisturbed(readings) {
  const events = [];
  for await (const batch of replay(new PlantModel(ditchPlant()), [readings])) events.push(...batch);
  return JSON.parse(JSON.stringify(events));
}
