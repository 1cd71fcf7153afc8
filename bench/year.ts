import { join } from "node:path";
import { connectAsync } from "mqtt";
import { DAY, HOUR } from "../src/plant/time.ts";
import { built } from "./support/built.ts";
import { inScratchFolder, LiveService, publish } from "./support/live-service.ts";
import { judge } from "./support/timing.ts";

const START = Date.UTC(2024, 0, 1);
const PARTS = 12;
/** How far the readings run ahead of the twin. */
const LEAD = 6 * HOUR;

/** The whole service's memory while one carrousel plant lives through a year. It takes some ten minutes. */
export async function run(days = 365): Promise<void> {
  const { SCENARIOS } = await built("simulator/scenarios");
  const { runVirtualPlant } = await built("simulator/virtual-plant");
  const scenario = { ...SCENARIOS.cadmium, incidents: [], duration: days * DAY };
  const samples: number[][] = Array.from({ length: PARTS }, () => []);
  await inScratchFolder(async (folder) => {
    const service = new LiveService([scenario.plantFile], join(folder, "data"));
    try {
      const client = await connectAsync(await service.started(), { reconnectPeriod: 0 });
      const sent: Promise<unknown>[] = [];
      for (const { time, readings } of runVirtualPlant(scenario, { seed: 1, start: START })) {
        sent.push(...readings.map((reading) => publish(client, "carrousel", reading)));
        if (time % HOUR !== 0) continue;
        await Promise.all(sent.splice(0));
        await service.until(() => (service.reached.get("carrousel") ?? START) >= time - LEAD);
        samples[Math.floor((PARTS * (time - START)) / scenario.duration)]?.push(service.megabytes().now);
      }
      await client.endAsync();
    } finally {
      await service.kill();
    }
  });

  const medians = samples.map((part) => part.sort((a, b) => a - b)[part.length >> 1]);
  console.log(`Median MB resident in each twelfth of ${days} days: ${medians.map(Math.round).join(", ")}`);
  // The first months fill the twin's memory of the plant, and V8's of the code.
  const growth = Math.max(...medians.slice(-3)) / Math.max(...medians.slice(0, 3));
  console.log(`The last quarter's highest is ${growth.toFixed(2)} times the first quarter's`);
  judge("flat memory, within 10 %", growth <= 1.1);
}
