import { createRequire } from "node:module";

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests(): void;
}

/**
 * Each connection of kafkajs 2.2.4 polls its empty queue a thousand times a second:
 * https://github.com/tulios/kafkajs/issues/1704. A request that has to wait schedules a check by itself.
 */
export function quietenIdleConnections(): void {
  const queue: RequestQueue = createRequire(import.meta.url)("kafkajs/src/network/requestQueue").prototype;
  const schedule = queue.scheduleCheckPendingRequests;
  queue.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}
