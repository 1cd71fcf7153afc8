import { setTimeout as sleep } from "node:timers/promises";
import { Counter } from "prom-client";
import { Retention } from "../../history/retention.ts";
import { limitsOfSweep } from "../../history/retention-limits.ts";
import { watchDisk } from "../../ingest/disk-watch.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import type { ServiceContext } from "../context.ts";
import type { InfluxSettings } from "./influx.ts";

export interface UpkeepSettings extends InfluxSettings {
  dataFolder: string;
  /** Ages in plant time, in milliseconds. */
  thinAfter?: number;
  keep?: number;
}

/** Watches the disk, and ages the store at the start and then every hour. */
export async function keepUp(context: ServiceContext, settings: UpkeepSettings): Promise<void> {
  const { plants, store, metrics, log, onStop } = context;
  const { dataFolder, influx, thinAfter = 90 * DAY, keep = Number.POSITIVE_INFINITY } = settings;
  onStop(watchDisk(dataFolder, metrics, log));

  const retention = new Retention(store.sqlite, { thinAfter, keep });
  const removals = new Counter({
    name: "sludgetwin_store_removed_rows_total",
    help: "Rows that retention has thinned out or dropped.",
    labelNames: ["table"],
    registers: [metrics],
  });
  const stopping = new AbortController();
  const { signal } = stopping;
  const sweep = async (plant: string): Promise<void> => {
    const checkpoint = await store.results.checkpoint(plant);
    const limits = checkpoint && limitsOfSweep(store.sqlite, plant, checkpoint.offset, influx?.target);
    if (!limits) return;
    const removed = await retention.sweep(plant, limits.now, limits.settled, signal);
    for (const [table, rows] of Object.entries(removed)) removals.inc({ table }, rows);
  };
  const rounds = async (): Promise<void> => {
    while (!signal.aborted) {
      for (const { name: plant } of plants) {
        await sleep(0, undefined, { signal });
        await sweep(plant).catch((error) => {
          if (!signal.aborted) log.error({ plant, err: error }, "Old data could not be thinned, and stays for now.");
        });
      }
      await sleep(HOUR, undefined, { signal });
    }
  };
  // Only stopping ends it.
  const running = rounds().catch(() => {});
  onStop(() => {
    stopping.abort();
    return running;
  });
}
