import { execFile } from "node:child_process";
import { mkdtemp, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { isoTime, SECOND } from "../src/plant/time.ts";
import { KINDS } from "../src/plant/units.ts";
import { built } from "./support/built.ts";

const SENSORS = ["flow", "do", "nh4", "no3", "tss"];
const ROWS = 200_000;
const SCRIPT = fileURLToPath(import.meta.url);

interface Figures {
  readings: number;
  seconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
}

/** Does a sorted text file stream? Each size is read in a process of its own, so that its peak memory is its own. */
export async function run(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "sludgetwin-bench-"));
  try {
    const results: Figures[] = [];
    for (const rows of [ROWS, 10 * ROWS]) {
      const file = join(folder, `${rows}.csv`);
      await writeRecording(file, rows);
      const { stdout } = await promisify(execFile)(process.execPath, ["--import", "tsx", SCRIPT, file]);
      const figures: Figures = JSON.parse(stdout);
      results.push(figures);
      const { readings, seconds, cpuSeconds, peakMegabytes } = figures;
      console.log(
        `${rows} rows, ${((await stat(file)).size / 1e6).toFixed(0)} MB: ${seconds.toFixed(2)} s (${cpuSeconds.toFixed(2)} s of CPU), ` +
          `${Math.round(readings / seconds)} readings/s, peak memory ${peakMegabytes.toFixed(0)} MB`,
      );
    }
    const ratio = (figure: keyof Figures): string => (results[1][figure] / results[0][figure]).toFixed(2);
    console.log(`Ten times the rows: ${ratio("seconds")} times the time, ${ratio("peakMegabytes")} times the memory`);
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function writeRecording(file: string, rows: number): Promise<void> {
  const handle = await open(file, "w");
  await handle.appendFile(`time,${SENSORS.join(",")}\n`);
  for (let first = 0; first < rows; first += 10_000) {
    const lines = Array.from({ length: 10_000 }, (_, i) => {
      const values = SENSORS.map((_, sensor) => (5 + 4 * Math.sin((first + i) / (50 + sensor))).toFixed(2));
      return `${isoTime(Date.UTC(2026, 0) + (first + i) * 10 * SECOND)},${values.join(",")}\n`;
    });
    await handle.appendFile(lines.join(""));
  }
  await handle.close();
}

async function measure(file: string): Promise<Figures> {
  const { openRecording } = await built("ingest/files/recording");
  const wanted = SENSORS.map((name) => ({ name, unit: KINDS.concentration }));
  const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
  let readings = 0;
  for await (const batch of (await openRecording([file], wanted, { timezone: "UTC" })).batches)
    readings += batch.length;
  const { user, system } = process.cpuUsage(cpuBefore);
  return {
    readings,
    seconds: (performance.now() - began) / SECOND,
    cpuSeconds: (user + system) / 1e6,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
  };
}

if (process.argv[1] === SCRIPT) {
  if (process.argv[2]) console.log(JSON.stringify(await measure(process.argv[2])));
  else await run();
}
