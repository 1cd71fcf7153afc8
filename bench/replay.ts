import { DAY, SECOND } from "../src/plant/time.ts";
import { built, caseReadings, exampleModel } from "./support/built.ts";
import { judge, stopwatch, timingText } from "./support/timing.ts";

/** The case bsm1 through the whole twin, from cold: reading the file, compiling, estimating, forecasting, alerting. */
export async function run(): Promise<void> {
  const { replay } = await built("service/replay");
  const elapsed = stopwatch();
  const model = await exampleModel("bsm1/plant.yaml");
  const times: string[] = [];
  for await (const events of replay(model, await caseReadings("bsm1", model)))
    times.push(...events.map(({ time }) => time));
  const timing = elapsed();

  const span = Date.parse(times[times.length - 1]) - Date.parse(times[0]);
  const [byCpu, byClock] = [timing.cpu, timing.wall].map((seconds) => Math.round(span / SECOND / seconds));
  console.log(`${(span / DAY).toFixed(1)} days, ${times.length} events: ${timingText(timing)}`);
  console.log(`${byCpu} times real time in CPU time (${byClock} by the clock)`);
  judge("20,000 times real time", byCpu >= 20_000);
}
