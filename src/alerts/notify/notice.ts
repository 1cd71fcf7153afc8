import { createHash } from "node:crypto";
import type { AdviceEvent, AlertEvent, AlertKind, Severity } from "../../plant/events.ts";

/** The version of the JSON that webhooks and SCADA get. */
export const FORMAT_VERSION = 1;

/** An alert with all that has been learnt of it, and done about it, since it fired. */
export interface Alarm extends Pick<AlertEvent, "id" | "severity" | "subject" | "message" | "toxicity"> {
  kind: AlertKind | "test";
  state: "unacknowledged" | "acknowledged" | "shelved" | "resolved";
  /** When it fired. */
  since: string;
  advice?: Omit<AdviceEvent, "type" | "alert">;
  /** The last thing that an operator did about it. */
  handled?: { change: "acknowledged" | "shelved" | "unshelved"; by: string; note?: string };
}

export type Change = "firing" | "updated" | "reminder" | "unshelved" | "resolved" | "test";

/** One thing to tell one receiver. */
export interface Notice {
  /** Comes from the data, so that a receiver can tell a second delivery from a second notice. */
  id: string;
  plant: string;
  timezone: string;
  change: Change;
  time: string;
  alarm: Alarm;
}

export function noticeOf(content: Omit<Notice, "id">): Notice {
  return { id: createHash("sha256").update(JSON.stringify(content)).digest("hex").slice(0, 32), ...content };
}

export const LEVELS: Record<Severity, number> = { warning: 1, critical: 2 };

/** No plant's name starts with an underscore. */
export const TEST_PLANT = "_test";

export function testNotice(time: string, severity: Severity): Notice {
  const message = "This is a test of sludgetwin's notifications. Nothing needs doing.";
  return noticeOf({
    plant: TEST_PLANT,
    timezone: "UTC",
    change: "test",
    time,
    alarm: {
      id: `test:${time}`,
      kind: "test",
      severity,
      subject: "test",
      message,
      state: "unacknowledged",
      since: time,
    },
  });
}
