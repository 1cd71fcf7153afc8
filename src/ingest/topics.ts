import { InputError, quoted } from "../plant/input-error.ts";
import type { Plant } from "../plant/plant.ts";
import { clash, PLAIN_FEED, SPARKPLUG } from "../plant/sources.ts";
import type { Message } from "./mqtt/link.ts";
import { excerpt, type Refusal } from "./refusal.ts";
import { type Arrival, exampleOf, readMessage, type Target } from "./route.ts";
import { SparkplugHost } from "./sparkplug/host.ts";

export type { Arrival };

const OWN = "sludgetwin/";

/** Knows which sensors of which plants publish on each topic. */
export class Topics {
  readonly sparkplug: SparkplugHost;
  private readonly plants = new Map<string, Plant>();
  private readonly routes = new Map<string, Target[]>();

  constructor(plants: Plant[]) {
    for (const plant of plants) {
      const namesake = this.plants.get(plant.name);
      if (namesake)
        throw new InputError(
          `${namesake.file.name} and ${plant.file.name} both have the name ${quoted(plant.name)}. Rename one plant.`,
        );
      this.plants.set(plant.name, plant);
      for (const sensor of plant.sensors.values()) this.route({ plant, sensor: { feed: PLAIN_FEED, ...sensor } });
    }
    this.sparkplug = new SparkplugHost([...this.routes].filter(([topic]) => topic.startsWith(SPARKPLUG)));
  }

  /** What to subscribe to on an outside broker. None overlaps another, so no message comes twice. */
  filters(): string[] {
    return [...new Set([...this.routes.keys()].map(filterOf))];
  }

  /** A message may hold any number of readings, none included. */
  decode(message: Message): (Arrival | Refusal)[] {
    const isSparkplug = message.topic.startsWith(SPARKPLUG);
    const targets = this.routes.get(message.topic);
    const found = isSparkplug ? this.sparkplug.take(message) : targets && readMessage(message, targets);
    return found ?? [{ ...this.stray(message.topic), example: exampleOf(message, isSparkplug) }];
  }

  private route(target: Target): void {
    const { plant, sensor } = target;
    const others = this.routes.get(sensor.topic) ?? [];
    const taken = others.find((other) => other.plant !== plant && clash(other.sensor.feed, sensor.feed));
    if (taken)
      plant.file.fail(
        ["sensors", sensor.name, "topic"],
        `${quoted(sensor.topic)} is also the topic of ${taken.sensor.name} in ${taken.plant.file.name}. Give each sensor its own.`,
      );
    this.routes.set(sensor.topic, [...others, target]);
  }

  private stray(topic: string): Omit<Refusal, "example"> {
    const [, plant, sensor] = /^sludgetwin\/([^/]*)\/(.+)$/s.exec(topic) ?? [];
    if (plant === undefined) return { plant: null, sensor: null, reason: "unknown topic" };
    if (!this.plants.has(plant)) return { plant: null, sensor: null, reason: "unknown plant" };
    return { plant, sensor: excerpt(sensor), reason: "unknown sensor" };
  }
}

/** All under a plant's name is taken, so that a misspelt sensor is noticed, and all of a Sparkplug node. */
export function filterOf(topic: string): string {
  if (topic.startsWith(SPARKPLUG)) {
    const [, group, , node] = topic.split("/");
    return `${SPARKPLUG}${group}/+/${node}/#`;
  }
  const end = topic.startsWith(OWN) ? topic.indexOf("/", OWN.length) : -1;
  return end < 0 ? topic : `${topic.slice(0, end)}/#`;
}
