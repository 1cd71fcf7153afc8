import { z } from "zod";
import { excerpt, type Reason, type Refusal } from "../refusal.ts";
import type { Arrival, Target } from "../route.ts";
import { readValue, sinceEpoch } from "../sample.ts";
import { type Metric, metricQuality, metricValue, type Payload } from "./wire.ts";

/** What a birth says of the metrics that sensors follow. */
export const birthSchema = z.array(
  z.object({ name: z.string(), alias: z.string().optional(), datatype: z.number().optional() }),
);

type Named = Metric & { name: string };

/** The metrics of one Sparkplug device, or those of a node itself. */
export class Device {
  birth?: z.output<typeof birthSchema>;
  readonly targets: Target[];
  private readonly byTag: Map<string, Target>;
  private readonly lastValues = new Map<Target, number>();
  private newest = 0;
  /** Given again for a death that is delivered again, as its first delivery may not have been stored. */
  private staleMarks: Arrival[] = [];

  constructor(targets: Target[]) {
    this.targets = targets;
    this.byTag = new Map(targets.map((target) => [target.sensor.feed.tag, target]));
  }

  born(payload: Payload): (Arrival | Refusal)[] {
    this.birth = undefined;
    const metrics = this.followed(payload.metrics);
    const byName = new Map(metrics.map(({ name, alias, datatype }) => [name, { name, alias, datatype }]));
    this.birth = [...byName.values()];
    // A metric's own time may be that of a change long ago. The birth says that the value stands now.
    const sent = timeOf(payload.timestamp);
    const markedAt = this.staleMarks[0]?.time;
    const now = typeof sent === "number" && markedAt ? Math.max(sent, markedAt + 1) : sent;
    const readings = metrics.flatMap((metric) =>
      this.read(metric, metric.historical || now === undefined ? timeOf(metric.timestamp) : now),
    );
    const missing = this.targets.filter(({ sensor }) => !byName.has(sensor.feed.tag));
    return [...readings, ...missing.map((target) => refusalOf(target, "tag not in the birth", ""))];
  }

  data(payload: Payload): (Arrival | Refusal)[] {
    return this.followed(payload.metrics).flatMap((metric) =>
      this.read(metric, timeOf(metric.timestamp) ?? timeOf(payload.timestamp)),
    );
  }

  /** A bad reading for each sensor, so that the twin stops holding its last value. */
  stale(now: number): Arrival[] {
    if (this.staleMarks.length > 0 || !this.birth) return this.staleMarks;
    const time = Math.max(now, this.newest + 1);
    this.staleMarks = this.targets.map((target) => arrivalOf(target, time, this.lastValues.get(target) ?? 0, "bad"));
    return this.staleMarks;
  }

  died(now: number): Arrival[] {
    const marks = this.stale(now);
    this.birth = undefined;
    return marks;
  }

  /** By their full names: a template's members count as `instance/member`. */
  private followed(metrics: Metric[] = [], parent?: Named): Named[] {
    return metrics.flatMap((metric) => {
      const aliased = metric.alias === undefined ? undefined : this.birth?.find(({ alias }) => alias === metric.alias);
      const name = metric.name ? `${parent ? `${parent.name}/` : ""}${metric.name}` : aliased?.name;
      if (name === undefined || metric.template?.definition || !(metric.template || this.byTag.has(name))) return [];
      const named = { timestamp: parent?.timestamp, historical: parent?.historical, ...metric, name };
      const members = this.followed(metric.template?.metrics, named);
      return members.length > 0 || this.byTag.has(name) ? [named, ...members] : [];
    });
  }

  private read(metric: Named, time: number | Reason | undefined): (Arrival | Refusal)[] {
    const target = this.byTag.get(metric.name);
    if (!target) return [];
    const given = metricValue(
      metric,
      metric.datatype ?? this.birth?.find(({ name }) => name === metric.name)?.datatype,
    );
    const read = readValue(given, target.sensor);
    const refuse = (reason: Reason): Refusal[] => [refusalOf(target, reason, `${given} at ${metric.timestamp}`)];
    if (typeof time === "string") return refuse(time);
    if (typeof read === "string" && read !== "not a finite number") return refuse(read);
    // A metric that has lost its value must not be held at the one before.
    const value = typeof read === "number" ? read : (this.lastValues.get(target) ?? 0);
    if (!metric.historical) {
      this.lastValues.set(target, value);
      this.newest = time ?? this.newest;
      this.staleMarks = [];
    }
    return [arrivalOf(target, time, value, typeof read === "number" ? metricQuality(metric) : "bad")];
  }
}

/** Some encoders write 0 for no time. */
export const timeOf = (stamp?: string): number | Reason | undefined =>
  Number(stamp) ? sinceEpoch(Number(stamp)) : undefined;

function arrivalOf(
  { plant, sensor }: Target,
  time: Arrival["time"],
  value: number,
  quality: Arrival["quality"],
): Arrival {
  return { plant: plant.name, sensor: sensor.name, time, value, quality };
}

function refusalOf({ plant, sensor }: Target, reason: Reason, detail: string): Refusal {
  const example = excerpt(`${sensor.topic} ${sensor.feed.tag} ${detail}`.trim());
  return { plant: plant.name, sensor: sensor.name, reason, example };
}
