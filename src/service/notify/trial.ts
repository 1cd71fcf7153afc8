import type { Attempt } from "../../alerts/notify/channels/channel.ts";
import { testNotice } from "../../alerts/notify/notice.ts";
import type { ReceiverFile } from "../../alerts/notify/receiver-file.ts";
import { openReceivers } from "../../alerts/notify/receivers.ts";
import type { Severity } from "../../plant/events.ts";
import { isoTime } from "../../plant/time.ts";
import { attempt, reasonOf } from "./attempt.ts";
import { PACE } from "./pace.ts";

export interface Trial {
  receiver: string;
  /** Gives the reason where the receiver did not take the alert. */
  failure: Promise<string | undefined>;
}

/** Sends one test alert to all receivers at once, past their filters and the outbox. */
export function sendTestAlert(file: ReceiverFile, severity: Severity): Trial[] {
  const notice = testNotice(isoTime(Date.now()), severity);
  const board = { plant: notice.plant, timezone: notice.timezone, alarms: [notice.alarm], gone: [] };
  return openReceivers(file).map((receiver) => {
    const { name, channel } = receiver;
    const deliver = (means: Attempt): Promise<void> =>
      channel.role === "mirror" ? channel.show([board], means) : channel.send(notice, means);
    const failure = attempt(deliver, PACE.answer).then(
      () => undefined,
      (error) => reasonOf(error, receiver),
    );
    return { receiver: name, failure };
  });
}
