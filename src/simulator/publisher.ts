import { connectAsync } from "mqtt";
import { firstValueFrom, from, fromEvent, type Observable, skipWhile, takeUntil, timer } from "rxjs";
import type { Plant } from "../plant/plant.ts";
import type { Sensor } from "../plant/sensor.ts";
import { HOUR, isoTime, SECOND } from "../plant/time.ts";
import type { Moment } from "./virtual-plant.ts";

export interface PublishOptions {
  mqttUrl: string;
  plant: Plant;
  /** Plant time over wall time, at most. */
  speed: number;
  /** The plant time that the twin has reached. It gives its newest value on subscription. */
  twinTime: Observable<number>;
  signal: AbortSignal;
}

/** How far the readings may run ahead of the twin. It must span a few of its steps, or each waits for the other. */
const LEAD = HOUR;
/** Waiting for each acknowledgement in turn would leave the broker nothing to commit together. */
const UNACKNOWLEDGED = 32;
/** In wall time: the most that is made up for after a hold-up. */
const CATCH_UP = SECOND;

/** Publishes moments as a plant's gateway would, until they end or the signal stops it. */
export async function publishMoments(moments: Iterable<Moment>, options: PublishOptions): Promise<void> {
  const { mqttUrl, plant, speed, twinTime, signal } = options;
  const client = await connectAsync(mqttUrl);
  // The client reconnects by itself, and then sends again what was not acknowledged.
  client.on("error", () => {});
  const stopped = takeUntil(fromEvent(signal, "abort"));
  const unlessStopped = (awaited: Observable<unknown>): Promise<unknown> | undefined =>
    signal.aborted ? undefined : firstValueFrom(awaited.pipe(stopped), { defaultValue: undefined });
  const sent: Promise<unknown>[] = [];
  let due = performance.now();
  let previous: number | undefined;
  try {
    for (const { time, readings } of moments) {
      due = Math.max(due + (time - (previous ?? time)) / speed, performance.now() - CATCH_UP);
      previous = time;
      if (due > performance.now()) await unlessStopped(timer(due - performance.now()));
      await unlessStopped(twinTime.pipe(skipWhile((reached) => reached < time - LEAD)));
      if (sent.length >= UNACKNOWLEDGED) await unlessStopped(from(Promise.all(sent.splice(0))));
      if (signal.aborted) return;

      for (const { sensor, time, value } of readings) {
        const { topic } = plant.sensors.get(sensor) as Sensor;
        sent.push(client.publishAsync(topic, JSON.stringify({ time: isoTime(time), value }), { qos: 1 }));
      }
    }
    await unlessStopped(from(Promise.all(sent)));
  } finally {
    // Ending the client fails what is still under way, which no longer matters.
    for (const publication of sent) publication.catch(() => {});
    await client.endAsync(true);
  }
}
