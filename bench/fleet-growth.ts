import { HOUR } from "../src/plant/time.ts";
import { fleetCost, SPAN, seasoned } from "./support/fleet-cost.ts";
import { judge } from "./support/timing.ts";

/** From a utility's usual twenty plants to ten times that. */
const COUNTS = [20, 50, 100, 200];

/** What a service costs against its number of plants. */
export async function run(): Promise<void> {
  const history = seasoned();
  const perPlant: number[] = [];
  console.log("plants  start (s)  CPU for each plant and hour (ms)  peak memory (MB)");
  for (const count of COUNTS) {
    const { startSeconds, cpuSeconds, peakMegabytes } = await fleetCost(count, history);
    perPlant.push((1000 * cpuSeconds) / count / (SPAN / HOUR));
    const cells = [count, startSeconds, perPlant[perPlant.length - 1], peakMegabytes];
    console.log(cells.map((cell, i) => cell.toFixed(0).padStart([6, 11, 34, 18][i])).join(""));
  }
  judge("ten times the plants cost at most ten times the CPU", perPlant[perPlant.length - 1] <= perPlant[0]);
}
