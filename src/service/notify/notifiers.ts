import { NEWS_TYPES } from "../../alerts/notify/alarm-list.ts";
import { Dispatcher } from "../../alerts/notify/dispatcher.ts";
import type { Alarm } from "../../alerts/notify/notice.ts";
import { Outbox } from "../../alerts/notify/outbox.ts";
import type { ReceiverFile } from "../../alerts/notify/receiver-file.ts";
import { openReceivers, type Receiver } from "../../alerts/notify/receivers.ts";
import type { Plant } from "../../plant/plant.ts";
import { DAY } from "../../plant/time.ts";
import type { ServiceContext } from "../context.ts";
import { CatchUp } from "./catch-up.ts";
import { Courier } from "./courier.ts";
import { outboxMetrics } from "./metrics.ts";
import { PACE, type Pace } from "./pace.ts";
import { mirrorRound, queueRound } from "./rounds.ts";

const KEPT_FOR_THE_ABSENT = 7 * DAY;

/** Stored events -> wait for the twin to catch up -> outbox -> a courier for each receiver. */
export function startNotifiers(context: ServiceContext, file: ReceiverFile, pace: Pace = PACE): void {
  const { store, log } = context;
  const receivers = openReceivers(file);
  const inRole = (role: string): Receiver[] => receivers.filter(({ channel }) => channel.role === role);
  const audience = { people: inRole("people"), journals: inRole("journal") };
  const dispatcher = new Dispatcher(store.sqlite, audience);
  dispatcher.enrol();

  const outbox = new Outbox(store.sqlite);
  mindTheAbsent(context, outbox, [...audience.people, ...audience.journals]);
  const names = receivers.map(({ name }) => name);
  const metrics = outboxMetrics(context.metrics, outbox, names);
  const open = new Map<Plant, Alarm[]>();
  const couriers = receivers.map((receiver) => {
    const { name, channel } = receiver;
    const route = { receiver, pace, metrics, log: log.child({ receiver: name }) };
    const round =
      channel.role === "mirror" ? mirrorRound(route, channel, outbox, open) : queueRound(route, channel, outbox);
    return new Courier(route, round);
  });
  context.onStop(() => Promise.all(couriers.map((courier) => courier.stop())));
  for (const courier of couriers) courier.start();

  for (const plant of context.plants)
    onceCaughtUp(context, plant, pace, () => {
      open.set(plant, dispatcher.dispatch(plant, Date.now()));
      for (const courier of couriers) courier.wake();
    });
}

/** Calls `dispatch` at the start and after each piece of news, as soon as the plant's twin has caught up. */
function onceCaughtUp(
  { store, events, log, onStop }: ServiceContext,
  plant: Plant,
  pace: Pace,
  dispatch: () => void,
): void {
  const catchUp = new CatchUp(plant, store, pace);
  let timer: NodeJS.Timeout | undefined;
  const look = (): void => {
    timer = undefined;
    try {
      if (catchUp.isWorthWaiting()) timer = setTimeout(look, pace.look);
      else dispatch();
    } catch (error) {
      log.error({ err: error, plant: plant.name }, "Alerts cannot be put in the outbox, which will be tried again.");
      timer = setTimeout(look, pace.longestRetry);
    }
  };
  const following = events.subscribe((stored) => {
    if (stored.plant !== plant.name) return;
    catchUp.sawEvent();
    if (NEWS_TYPES.includes(stored.event.type)) timer ??= setTimeout(look);
  });
  timer = setTimeout(look);
  onStop(() => {
    following.unsubscribe();
    clearTimeout(timer);
  });
}

/** A receiver may be missing from the file by mistake, so its notices are kept for a while. */
function mindTheAbsent({ log }: ServiceContext, outbox: Outbox, present: Receiver[]): void {
  for (const { receiver, count } of outbox.backlogs()) {
    if (present.some(({ name }) => name === receiver)) continue;
    log.warn({ receiver, count }, `Notices wait for ${receiver}, which is no longer listed. They are kept for a week.`);
    outbox.forget(receiver, Date.now() - KEPT_FOR_THE_ABSENT);
  }
}
