import { InputError, quoted } from "../plant/input-error.ts";
import type { Plant } from "../plant/plant.ts";
import type { Sensor } from "../plant/sensor.ts";
import { MAX_PAYLOAD_BYTES, readPayload, type Sample } from "./payload.ts";
import { EXCERPT_LENGTH, excerpt, type Refusal } from "./refusal.ts";

export interface Arrival extends Sample {
  plant: string;
  sensor: string;
}

/** Knows which sensor of which plant publishes on each topic. */
export class Topics {
  private readonly plants = new Map<string, Plant>();
  private readonly routes = new Map<string, { plant: Plant; sensor: Sensor }>();

  constructor(plants: Plant[]) {
    for (const plant of plants) {
      const namesake = this.plants.get(plant.name);
      if (namesake)
        throw new InputError(
          `${namesake.file.name} and ${plant.file.name} both have the name ${quoted(plant.name)}. Rename one plant.`,
        );
      this.plants.set(plant.name, plant);
      for (const sensor of plant.sensors.values()) this.route(plant, sensor);
    }
  }

  /** What to subscribe to on an outside broker. None overlaps another, so no message comes twice. */
  filters(): string[] {
    const defaults = [...this.plants.keys()].map((plant) => `sludgetwin/${plant}/`);
    return [...new Set([...defaults, ...this.routes.keys()].map(filterOf))];
  }

  decode(topic: string, payload: Buffer): Arrival | Refusal {
    const example = (): string => {
      const size = payload.length > MAX_PAYLOAD_BYTES ? `(over ${MAX_PAYLOAD_BYTES} bytes) ` : "";
      return `${excerpt(topic)} ${size}${excerpt(payload.toString("utf8", 0, 4 * EXCERPT_LENGTH))}`;
    };
    const route = this.routes.get(topic);
    if (!route) return { ...this.stray(topic), example: example() };
    const source = { plant: route.plant.name, sensor: route.sensor.name };
    const sample = readPayload(payload, isSwitch(route.sensor));
    return typeof sample === "string" ? { ...source, reason: sample, example: example() } : { ...source, ...sample };
  }

  private route(plant: Plant, sensor: Sensor): void {
    const taken = this.routes.get(sensor.topic);
    if (taken)
      plant.file.fail(
        ["sensors", sensor.name, "topic"],
        `${quoted(sensor.topic)} is also the topic of ${taken.sensor.name} in ${taken.plant.file.name}. Give each sensor its own.`,
      );
    this.routes.set(sensor.topic, { plant, sensor });
  }

  private stray(topic: string): Omit<Refusal, "example"> {
    const [, plant, sensor] = /^sludgetwin\/([^/]*)\/(.+)$/s.exec(topic) ?? [];
    if (plant === undefined) return { plant: null, sensor: null, reason: "unknown topic" };
    if (!this.plants.has(plant)) return { plant: null, sensor: null, reason: "unknown plant" };
    return { plant, sensor: excerpt(sensor), reason: "unknown sensor" };
  }
}

/** All under a plant's name is taken, so that a misspelt sensor is noticed. */
export function filterOf(topic: string): string {
  const end = topic.startsWith("sludgetwin/") ? topic.indexOf("/", "sludgetwin/".length) : -1;
  return end < 0 ? topic : `${topic.slice(0, end)}/#`;
}

const isSwitch = ({ unit }: Sensor): boolean => unit.factor === 1 && unit.dimension.every((power) => power === 0);
