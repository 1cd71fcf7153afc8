import { Subject } from "rxjs";
import { SPARKPLUG } from "../../plant/sources.ts";
import type { Message } from "../mqtt/link.ts";
import type { Refusal } from "../refusal.ts";
import type { Arrival, Target } from "../route.ts";
import { EdgeNode, type NodeMemory } from "./edge-node.ts";
import { rebirthRequest } from "./wire.ts";

/** A Sparkplug B host application that only listens. It is not the primary host, and so publishes no STATE. */
export class SparkplugHost {
  /** Requests for a new birth, to be published. */
  readonly commands = new Subject<{ topic: string; payload: Buffer }>();
  /** Rises with each message that may have changed `memory`. */
  revision = 0;
  private readonly nodes = new Map<string, EdgeNode>();

  /** Takes the sensors on each data topic. */
  constructor(routes: [topic: string, targets: Target[]][]) {
    for (const [topic, targets] of routes) {
      const [, group, , id, device] = topic.split("/");
      const ask = (): void =>
        this.commands.next({ topic: `${SPARKPLUG}${group}/NCMD/${id}`, payload: rebirthRequest(Date.now()) });
      const node = this.nodes.get(`${group}/${id}`) ?? new EdgeNode(ask);
      this.nodes.set(`${group}/${id}`, node);
      node.follow(device, targets);
    }
  }

  /** Undefined for a node that no sensor follows. */
  take(message: Message): (Arrival | Refusal)[] | undefined {
    const [, group, kind, id, device] = message.topic.split("/");
    const node = this.nodes.get(`${group}/${id}`);
    if (node && /BIRTH|DEATH/.test(kind)) this.revision++;
    return node?.take(message, kind, device);
  }

  connected(): void {
    for (const node of this.nodes.values()) node.callRoll();
  }

  /** A node that does not answer may have died unseen. */
  absent(): Arrival[] {
    return [...this.nodes.values()].flatMap((node) => (node.isAbsent ? node.stale() : []));
  }

  /** Without the broker, nothing is known of any metric. */
  disconnected(): Arrival[] {
    return [...this.nodes.values()].flatMap((node) => node.stale());
  }

  get memory(): Record<string, NodeMemory> {
    return Object.fromEntries([...this.nodes].map(([name, node]) => [name, node.memory]));
  }

  restore(memory: Record<string, NodeMemory>): void {
    for (const [name, node] of this.nodes) if (memory[name]) node.restore(memory[name]);
  }
}
