import { FORMAT_VERSION } from "../notice.ts";
import { word } from "../wording.ts";
import type { Messenger, Server } from "./channel.ts";
import { request } from "./http.ts";

export function webhook(server: Server, consoleUrl?: string): Messenger {
  return {
    role: "people",
    async send(notice, attempt) {
      const { id, change, time, plant, alarm } = notice;
      const { title, lines, link } = word(notice, consoleUrl);
      const body = { version: FORMAT_VERSION, id, change, time, plant, title, text: lines.join("\n"), link, alarm };
      await request(server, { body, headers: { "idempotency-key": id } }, attempt);
    },
  };
}
