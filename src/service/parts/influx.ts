import { Backlog } from "../../history/influx/backlog.ts";
import { Health } from "../../history/influx/health.ts";
import type { InfluxTarget } from "../../history/influx/target.ts";
import { addGauge } from "../../ingest/gauge.ts";
import type { InfluxLogin } from "../../ingest/influx-address.ts";
import type { ServiceContext } from "../context.ts";

export interface InfluxSettings {
  influx?: { target: InfluxTarget; login?: InfluxLogin };
}

/** Copies the store's readings and events to InfluxDB, with samples of the service's health. */
export async function feedInflux(context: ServiceContext, { influx }: InfluxSettings): Promise<void> {
  if (!influx) return;
  const { InfluxWriter } = await import("../../history/influx/writer.ts");
  const { store, metrics, healthy } = context;
  const backlog = new Backlog(store.sqlite, influx.target);
  const plants = context.plants.map(({ name }) => name);
  let isStopping = false;
  const health = new Health({
    ...{ plants, sqlite: store.sqlite, log: store.log, history: store.history, metrics },
    // The last sample is taken after the service has closed its doors, which is no fault.
    healthy: () => isStopping || healthy(),
    backlog: () => backlog.size(),
  });
  const log = context.log.child({ influx: influx.target });
  const writer = new InfluxWriter({ ...influx, backlog, sample: (time) => health.sample(time), log });

  addGauge(metrics, "influx_backlog", "Log entries and events that InfluxDB has not been sent.", () => backlog.size());
  context.appended.subscribe(() => writer.wake());
  context.events.subscribe(({ plant, event }) => {
    health.take(plant, event);
    writer.wake();
  });
  writer.start();
  context.onStop(() => {
    isStopping = true;
    return writer.stop();
  });
}
