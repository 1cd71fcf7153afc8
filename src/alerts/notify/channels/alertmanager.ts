import { HOUR, isoTime, MINUTE } from "../../../plant/time.ts";
import { type Alarm, TEST_PLANT } from "../notice.ts";
import { capital, oneLine, word } from "../wording.ts";
import type { Board, Mirror, Server } from "./channel.ts";
import { request } from "./http.ts";

/** Alertmanager gives the all-clear for an alert whose lease runs out, so the lease must outlast a restart. */
const LEASE = HOUR;
const TEST_LEASE = 5 * MINUTE;
/** An end that lies ahead of Alertmanager's own clock does not shorten a lease. */
const SKEW = MINUTE;

export function alertmanager(server: Server, consoleUrl?: string): Mirror {
  return {
    role: "mirror",
    async show(boards, attempt) {
      const { now } = attempt;
      const body = boards.flatMap((board) => {
        const leaseEnd = now + (board.plant === TEST_PLANT ? TEST_LEASE : LEASE);
        return [
          ...board.gone.map((alarm) => postable(board, alarm, now - SKEW, now - SKEW, consoleUrl)),
          ...board.alarms.map((alarm) => postable(board, alarm, now, leaseEnd, consoleUrl)),
        ];
      });
      // Also when it is empty, so that a dead Alertmanager shows before it is needed.
      await request(server, { path: "/api/v2/alerts", body }, attempt);
    },
  };
}

/** Plant time may be ahead of the wall's, and an alert must not start after it ends. */
function postable(board: Board, alarm: Alarm, latestStart: number, end: number, consoleUrl?: string): object {
  const { plant, timezone } = board;
  const { id, kind, severity, subject, state, since } = alarm;
  const change = kind === "test" ? "test" : "firing";
  const { title, lines, link } = word({ plant, timezone, change, time: since, alarm }, consoleUrl);
  return {
    labels: { alertname: `Sludgetwin${capital(kind)}`, plant, kind, subject: oneLine(subject), severity },
    annotations: { summary: title, description: lines.join("\n"), id, state },
    startsAt: isoTime(Math.min(Date.parse(since), latestStart)),
    endsAt: isoTime(end),
    generatorURL: link,
  };
}
