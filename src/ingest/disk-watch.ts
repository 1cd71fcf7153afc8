import { readdirSync, statfsSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import type { Registry } from "prom-client";
import { HOUR } from "../plant/time.ts";
import { addGauge } from "./gauge.ts";

const LOW_BYTES = 2 ** 29;

/** Reports the data folder's size and room, and warns hourly before its disk is full. Gives a function that stops it. */
export function watchDisk(folder: string, metrics: Registry, log: Logger): () => void {
  const free = (): number => {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  };
  const used = (): number => readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  addGauge(metrics, "store_bytes", "The size of the data folder.", () => orUnknown(used));
  addGauge(metrics, "store_free_bytes", "The room left on the data folder's disk.", () => orUnknown(free));

  const check = (): void => {
    const freeBytes = orUnknown(free);
    if (freeBytes < LOW_BYTES)
      log.warn({ freeBytes }, "The data folder's disk is nearly full. Make room, or lower --keep.");
  };
  check();
  const timer = setInterval(check, HOUR);
  return () => clearInterval(timer);
}

/** A disk that is failing must not take the other metrics with it. */
function orUnknown(read: () => number): number {
  try {
    return read();
  } catch {
    return Number.NaN;
  }
}
