import type { Command } from "commander";
import { readPlant } from "../plant/plant.ts";
import { isoTime } from "../plant/time.ts";
import { csvText, print, remark } from "./output.ts";

const CHUNK = 1 << 16;

export function addExport(program: Command): void {
  program
    .command("export")
    .description("print a plant's stored readings as CSV, in time order")
    .argument("<plant>", "the plant file")
    .requiredOption("--data <folder>", "the data folder of run, which may be running")
    .addHelpText("after", "\nExample:\n  sludgetwin export plant.yaml --data data > readings.csv")
    .action(exportReadings);
}

async function exportReadings(path: string, { data }: { data: string }): Promise<void> {
  const { name } = readPlant(path);
  // Loaded here, so that the other commands do not need SQLite's native library.
  const { readStore } = await import("../service/store/data-folder.ts");
  const store = readStore(data);
  try {
    let text = "time,sensor,value,quality\n";
    let isEmpty = true;
    for (const { time, sensor, value, quality } of store.log.readings(name)) {
      isEmpty = false;
      text += `${isoTime(time)},${csvText(sensor)},${value},${quality}\n`;
      if (text.length < CHUNK) continue;
      await print(text);
      text = "";
    }
    await print(text);
    if (isEmpty) remark(`${data} holds no readings of ${name}.`);
  } finally {
    store.close();
  }
}
