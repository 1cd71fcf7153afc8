import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { PlantModel } from "../../src/model/plant-model.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { DAY, MINUTE, SECOND } from "../../src/plant/time.ts";
import type { Snapshot } from "../../src/service/store/checkpoint.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { fingerprintOf } from "../../src/service/workers/fingerprint.ts";
import { ResumableTwin } from "../../src/service/workers/resumable-twin.ts";
import { SCENARIOS } from "../../src/simulator/scenarios.ts";
import { type Moment, runVirtualPlant } from "../../src/simulator/virtual-plant.ts";
import { inScratchFolder, LiveService, publish, writeCarrousels } from "./live-service.ts";

const START = Date.UTC(2025, 0, 6);
const RUN_IN = 3 * DAY;
/** Two of the twins' steps. */
export const SPAN = 30 * MINUTE;

export interface FleetCost {
  startSeconds: number;
  /** For `SPAN` of plant time, from the first reading to the last event. */
  wallSeconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
}

/** A twin that has run for days, so that its state has its full size, and the readings that follow. */
export function seasoned(): { snapshot: Snapshot; moments: Moment[] } {
  const scenario = { ...SCENARIOS.cadmium, incidents: [], duration: RUN_IN + SPAN + 2 * MINUTE };
  const all = [...runVirtualPlant(scenario, { seed: 1, start: START })];
  const isPast = ({ time }: Moment): boolean => time <= START + RUN_IN + MINUTE;
  const twin = new ResumableTwin(new PlantModel(readPlant(scenario.plantFile)));
  const entries = all.filter(isPast).flatMap(({ readings }) => readings);
  let snapshot: Snapshot | undefined;
  while (entries.length > 0) {
    const progress = twin.advance(entries);
    entries.splice(0, progress.taken);
    snapshot = progress.snapshot ?? snapshot;
  }
  return { snapshot: snapshot as Snapshot, moments: all.filter((moment) => !isPast(moment)) };
}

/** The whole service, with its broker and store. Each minute's readings come apart from the next, as they would live. */
export function fleetCost(count: number, { snapshot, moments }: ReturnType<typeof seasoned>): Promise<FleetCost> {
  return inScratchFolder(async (folder) => {
    const { names, files } = writeCarrousels(folder, count);
    const store = claimStore(join(folder, "data"));
    for (const [i, name] of names.entries()) {
      const fingerprint = fingerprintOf(new PlantModel(readPlant(files[i])));
      await store.results.commit(name, [], { ...snapshot, fingerprint, offset: 0 }, []);
    }
    store.close();

    const launched = performance.now();
    const service = new LiveService(files, join(folder, "data"));
    try {
      const client = await connectAsync(await service.started(), { reconnectPeriod: 0 });
      const [began, cpuBefore] = [performance.now(), service.cpuSeconds()];
      for (const { readings } of moments) {
        await Promise.all(names.flatMap((name) => readings.map((reading) => publish(client, name, reading))));
        await sleep(count / 2);
      }
      await client.endAsync();
      await service.until(() => names.every((name) => Number(service.reached.get(name)) >= START + RUN_IN + SPAN));
      return {
        startSeconds: (began - launched) / SECOND,
        wallSeconds: (performance.now() - began) / SECOND,
        cpuSeconds: service.cpuSeconds() - cpuBefore,
        peakMegabytes: service.megabytes().peak,
      };
    } finally {
      await service.kill();
    }
  });
}
