import { wants, wantsPlant } from "../../alerts/notify/audience.ts";
import { type Board, type Messenger, type Mirror, Refusal } from "../../alerts/notify/channels/channel.ts";
import type { Alarm } from "../../alerts/notify/notice.ts";
import type { Outbox } from "../../alerts/notify/outbox.ts";
import type { Plant } from "../../plant/plant.ts";
import { attempt, reasonOf } from "./attempt.ts";
import type { Round, Route } from "./courier.ts";

/** Sends the receiver's queue in order. A notice that it refuses holds back only those of the same alert. */
export function queueRound({ receiver, pace, metrics, log }: Route, channel: Messenger, outbox: Outbox): Round {
  const { name } = receiver;
  /** On a full disk a notice cannot be struck off, and must not go out again at every try. */
  let lastSent: number | undefined;
  return async (stopping) => {
    const refused = new Map<string, Refusal>();
    for (let next = outbox.next(name, 0); next; next = outbox.next(name, next.position)) {
      const { position, queued, notice } = next;
      if (refused.has(notice.alarm.id)) continue;
      try {
        if (position !== lastSent) {
          await attempt((means) => channel.send(notice, means), pace.answer, stopping);
          metrics.sent.inc({ receiver: name });
          lastSent = position;
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (Date.now() - queued < pace.refused) {
          refused.set(notice.alarm.id, error);
          continue;
        }
        log.error({ reason: reasonOf(error, receiver), notice }, `${name} keeps refusing a notice, which is given up.`);
        metrics.abandoned.inc({ receiver: name });
      }
      outbox.remove(position);
    }
    const [refusal] = refused.values();
    if (refusal) throw refusal;
  };
}

/** Shows the receiver the open alarms of each plant that has caught up. */
export function mirrorRound(route: Route, channel: Mirror, outbox: Outbox, open: Map<Plant, Alarm[]>): Round {
  const { name, filter } = route.receiver;
  const boardOf = ([{ name: plant, timezone }, all]: [Plant, Alarm[]]): Board => {
    const alarms = all.filter((alarm) => alarm.state !== "shelved" && wants(filter, plant, alarm));
    const gone = outbox.shown(name, plant).filter((shown) => !alarms.some((alarm) => looksAlike(alarm, shown)));
    return { plant, timezone, alarms, gone };
  };
  return async (stopping) => {
    const boards = [...open].filter(([plant]) => wantsPlant(filter, plant.name)).map(boardOf);
    if (boards.length === 0) return;
    // Noted first, because an attempt that seems to fail may have arrived.
    for (const { plant, alarms, gone } of boards) outbox.saveShown(name, plant, [...gone, ...alarms]);
    await attempt((means) => channel.show(boards, means), route.pace.answer, stopping);
    route.metrics.sent.inc({ receiver: name });
    const now = Date.now();
    for (const { plant, alarms, gone } of boards) {
      const ended = gone.map((alarm) => ({ takenDown: now, ...alarm }));
      const recent = ended.filter(({ takenDown }) => now - takenDown < route.pace.resendEnd);
      outbox.saveShown(name, plant, [...recent, ...alarms]);
    }
  };
}

/** Alertmanager knows an alert by its labels alone. */
const looksAlike = (a: Alarm, b: Alarm): boolean =>
  a.kind === b.kind && a.subject === b.subject && a.severity === b.severity;
