import { z } from "zod";
import { word } from "../wording.ts";
import type { Messenger, Server } from "./channel.ts";
import { request } from "./http.ts";
import { escapeMarkup } from "./markup.ts";

const path = "/api/annotations";
const annotations = z.array(z.object({ text: z.string().optional() }));

/** Annotations of the organisation, which any dashboard can show by their tags. Grafana shows their text as HTML. */
export function grafana(server: Server, consoleUrl?: string): Messenger {
  return {
    role: "journal",
    async send(notice, attempt) {
      const { plant, change, alarm } = notice;
      const { title, lines, link } = word(notice, consoleUrl);
      const anchor = link ? [`<a href="${escapeMarkup(link)}">Open the console</a>`] : [];
      const text = [`<b>${escapeMarkup(title)}</b>`, ...lines.map(escapeMarkup), ...anchor].join("<br>");
      const tags = [
        "sludgetwin",
        `plant:${plant}`,
        `kind:${alarm.kind}`,
        `severity:${alarm.severity}`,
        `state:${change}`,
      ];
      const time = Date.parse(notice.time);

      // Grafana takes no key from us, so an attempt whose answer was lost is found by looking.
      const query: [string, string][] = [
        ["from", String(time - 1)],
        ["to", String(time + 1)],
        ...tags.map((tag): [string, string] => ["tags", tag]),
      ];
      if (textsIn(await request(server, { path, query }, attempt)).includes(text)) return;
      await request(server, { path, body: { time, tags, text } }, attempt);
    },
  };
}

function textsIn(answer: string): (string | undefined)[] {
  try {
    return annotations.parse(JSON.parse(answer)).map(({ text }) => text);
  } catch {
    throw new Error("The answer is no list of annotations. Is this Grafana's address?");
  }
}
