import { MINUTE, SECOND } from "../src/plant/time.ts";
import { fleetCost, SPAN, seasoned } from "./support/fleet-cost.ts";
import { judge } from "./support/timing.ts";

/** A thousand carrousel plants in one service, from MQTT to stored events. */
export async function run(count = 1000): Promise<void> {
  const { startSeconds, wallSeconds, cpuSeconds, peakMegabytes } = await fleetCost(count, seasoned());
  const cores = cpuSeconds / (SPAN / SECOND);
  console.log(`${count} plants started in ${startSeconds.toFixed(0)} s`);
  console.log(
    `${SPAN / MINUTE} minutes of plant time took ${wallSeconds.toFixed(0)} s and ${cpuSeconds.toFixed(0)} s of CPU: ${cores.toFixed(3)} cores in real time`,
  );
  console.log(`At most ${peakMegabytes.toFixed(0)} MB resident`);
  judge("real time on two cores", cores < 2 && wallSeconds < SPAN / SECOND);
  judge("under 1 GB", peakMegabytes < 1000);
}
