import type { Notice } from "../notice.ts";
import { type Wording, word } from "../wording.ts";
import type { Messenger, Server } from "./channel.ts";
import { request } from "./http.ts";
import { escapeMarkup } from "./markup.ts";

const LINK_TEXT = "Open the console";
const SLACK_LIMITS = { header: 150, section: 3000, lines: 45 };

const chat =
  (format: (wording: Wording, notice: Notice) => object) =>
  (server: Server, consoleUrl?: string): Messenger => ({
    role: "people",
    async send(notice, attempt) {
      await request(server, { body: format(word(notice, consoleUrl), notice) }, attempt);
    },
  });

/** Block Kit, for an incoming webhook. Only the link is `mrkdwn`. */
export const slack = chat(({ title, lines, link }) => ({
  // What a phone's notification shows.
  text: forSlack(`${title}. ${lines[0]}`, SLACK_LIMITS.section),
  mrkdwn: false,
  unfurl_links: false,
  unfurl_media: false,
  blocks: [
    { type: "header", text: plainText(title, SLACK_LIMITS.header) },
    ...lines
      .slice(0, SLACK_LIMITS.lines)
      .map((line) => ({ type: "section", text: plainText(line, SLACK_LIMITS.section) })),
    ...(link
      ? [{ type: "section", text: { type: "mrkdwn", text: `<${escapeMarkup(link)}|${LINK_TEXT}>`, verbatim: true } }]
      : []),
  ],
}));

const plainText = (text: string, most: number): object => ({
  type: "plain_text",
  text: forSlack(text, most),
  emoji: false,
});

/** A cut leaves neither half an entity nor half a character. */
function forSlack(text: string, most: number): string {
  const escaped = escapeMarkup(text);
  return escaped.length <= most ? escaped : `${escaped.slice(0, most - 1).replace(/&\w*$|\p{Cs}$/u, "")}…`;
}

/** An Adaptive Card, for a Workflows webhook. A TextBlock would read Markdown, and a TextRun does not. */
export const teams = chat(({ title, lines, link }, { change, alarm }) => {
  const color = change === "resolved" ? "Good" : alarm.severity === "critical" ? "Attention" : "Warning";
  const content = {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.2",
    body: [paragraph(title, { weight: "Bolder", size: "Medium", color }), ...lines.map((line) => paragraph(line))],
    actions: link ? [{ type: "Action.OpenUrl", title: LINK_TEXT, url: link }] : [],
  };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  };
});

/** A card evaluates {{DATE(...)}} and {{TIME(...)}}, but not across two runs. */
function paragraph(text: string, style: object = {}): object {
  const runs = text.split(/(?<=\{)(?=\{(?:DATE|TIME)\()/);
  return { type: "RichTextBlock", inlines: runs.map((run) => ({ type: "TextRun", text: run, ...style })) };
}
