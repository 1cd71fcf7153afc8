import { randomBytes } from "node:crypto";
import { connect } from "mqtt";
import { isoTime } from "../../../plant/time.ts";
import { type Alarm, FORMAT_VERSION, LEVELS, TEST_PLANT } from "../notice.ts";
import { ALERT_KINDS } from "../receiver-file.ts";
import { linkTo } from "../wording.ts";
import type { Board, Mirror, Server } from "./channel.ts";

/** One retained message for each plant. A plant's name holds no character that means anything in a topic. */
export function scada({ url, user, password }: Server, prefix: string, consoleUrl?: string): Mirror {
  return {
    role: "mirror",
    async show(boards, { now, signal }) {
      const clientId = `sludgetwin${randomBytes(6).toString("hex")}`;
      const client = connect(url.href, { clientId, username: user, password, reconnectPeriod: 0 });
      const broken = new Promise<never>((_, reject) => {
        client.on("error", reject).on("close", () => reject(new Error("The broker closed the connection.")));
        signal.addEventListener("abort", () => reject(signal.reason));
      });
      const published = boards.map((board) =>
        client.publishAsync(`${prefix}/${board.plant}`, JSON.stringify(summary(board, now, consoleUrl)), {
          qos: 1,
          retain: board.plant !== TEST_PLANT,
        }),
      );
      try {
        await Promise.race([Promise.all(published), broken]);
        await Promise.race([client.endAsync(), broken.catch(() => {})]);
      } finally {
        client.end(true);
      }
    },
  };
}

/** Numbers under fixed keys come first, because a SCADA tag binds to a path and cannot search a list. */
function summary({ plant, alarms }: Board, now: number, consoleUrl?: string): object {
  const level = (some: Alarm[]): number => Math.max(0, ...some.map(({ severity }) => LEVELS[severity]));
  const ofKind = (wanted: string): Alarm[] => alarms.filter(({ kind }) => kind === wanted);
  return {
    version: FORMAT_VERSION,
    plant,
    sent: isoTime(now),
    level: level(alarms),
    levels: Object.fromEntries(ALERT_KINDS.map((kind) => [kind, level(ofKind(kind))])),
    unacknowledged: alarms.filter(({ state }) => state === "unacknowledged").length,
    advised: alarms.findLast(({ advice }) => advice)?.advice?.advised ?? null,
    link: linkTo(plant, consoleUrl),
    alarms,
  };
}
