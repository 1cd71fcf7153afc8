import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { DAY, SECOND } from "../src/plant/time.ts";
import { realServers, serversAreInstalled } from "../test/kafka/servers.ts";
import { built } from "./support/built.ts";
import { CannotRun } from "./support/cannot-run.ts";
import { inScratchFolder, LiveService, publish, writeCarrousels } from "./support/live-service.ts";
import { judge } from "./support/timing.ts";

const PLANTS = 20;
/** A minute of plant time in this many milliseconds, so that each twin speaks every three seconds. */
const PACE = 200;

const plantsOf = (worker: LiveService): string[] => worker.logged.findLast((line) => line.partitions)?.plants ?? [];

/** From a worker's SIGKILL until the other has given each of its plants an event for readings sent after that. */
export async function run(): Promise<void> {
  if (!serversAreInstalled()) throw new CannotRun("it needs Kafka. Run deploy/servers.sh install.");
  const servers = await realServers();
  try {
    await servers.start("kafka");
    const seconds = await inScratchFolder((folder) => killEach(folder, servers.kafka));
    judge("within 30 s", Math.max(...seconds) <= 30);
  } finally {
    await servers.remove();
  }
}

async function killEach(folder: string, kafka: string): Promise<number[]> {
  const { SCENARIOS } = await built("simulator/scenarios");
  const { runVirtualPlant } = await built("simulator/virtual-plant");
  const { names, files } = writeCarrousels(folder, PLANTS);
  const start = (name: string, role: string): LiveService =>
    new LiveService(files, join(folder, name), `--kafka=${kafka}`, `--role=${role}`);
  const ingest = start("ingest", "ingest");
  const workers = [start("0", "twin"), start("1", "twin")];
  let [published, isOver] = [0, false];
  const flow = async (): Promise<void> => {
    const client = await connectAsync(await ingest.started(), { reconnectPeriod: 0 });
    const scenario = { ...SCENARIOS.cadmium, incidents: [], duration: 3 * DAY };
    for (const { time, readings } of runVirtualPlant(scenario, { seed: 1, start: Date.UTC(2025, 0, 6) })) {
      if (isOver) break;
      await Promise.all([sleep(PACE), ...names.flatMap((name) => readings.map((each) => publish(client, name, each)))]);
      published = time;
    }
    await client.endAsync();
  };
  const flowing = flow();
  try {
    const seconds: number[] = [];
    for (const victim of [0, 1]) {
      const survivor = workers[1 - victim];
      const isSettled = (worker: LiveService): boolean =>
        plantsOf(worker).length > 0 && plantsOf(worker).every((plant) => worker.reached.has(plant));
      await survivor.until(() => workers.every(isSettled) && workers.flatMap(plantsOf).length === PLANTS);
      const [moved, since, killed] = [plantsOf(workers[victim]), published, performance.now()];
      await workers[victim].kill();
      await survivor.until(() => moved.every((plant) => Number(survivor.reached.get(plant)) > since));
      seconds.push((performance.now() - killed) / SECOND);
      console.log(
        `Worker ${victim + 1} killed: its ${moved.length} plants went on after ${seconds[victim].toFixed(1)} s`,
      );
      if (victim === 0) workers[0] = start("0", "twin");
    }
    return seconds;
  } finally {
    isOver = true;
    await Promise.race([flowing, sleep(5 * SECOND)]);
    await Promise.all([ingest, ...workers].map((service) => service.kill()));
  }
}
