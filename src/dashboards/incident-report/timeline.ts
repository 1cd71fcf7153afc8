import type { ActionEvent, AlertEvent, TwinEvent } from "../../plant/events.ts";
import { localTime } from "../../plant/time.ts";
import { type Content, html, type Markup } from "../report/markup.ts";
import { leftOut } from "./blocks.ts";
import type { Digest } from "./digest.ts";
import { capitalised, deedOf, PROTECTION_NAMES } from "./wording.ts";

const MAX_LINES = 1000;

interface Line {
  time: string;
  /** Shown in words, and in colour where it is a severity. */
  tag: string;
  text: Content;
}

const nameOf = ({ kind, subject }: Pick<AlertEvent, "kind" | "subject">): string => `the ${kind} alert on ${subject}`;

const heading = ({ kind, subject }: Pick<AlertEvent, "kind" | "subject">): Markup =>
  html`<b>${kind === "bypass" ? "Threat to the sludge" : capitalised(kind)}: ${subject}.</b>`;

export function timeline(digest: Digest): Content[] {
  const deed = deeds(digest);
  const advised = new Map<string, string>();
  const reminded = new Set<string>();
  const lineOf = (event: TwinEvent): Omit<Line, "time"> | undefined => {
    switch (event.type) {
      case "alert": {
        const text = html`${heading(event)} ${event.message}${event.shelved ? " It was shelved, so no one was told." : ""}`;
        return { tag: event.state === "firing" ? event.severity : "resolved", text };
      }
      case "alarm":
        if (event.change === "updated") return { tag: "update", text: html`${heading(event)} ${event.message}` };
        if (event.change === "reminder" && !reminded.has(event.id)) {
          reminded.add(event.id);
          return { tag: "reminder", text: `No one had acknowledged ${nameOf(event)}.` };
        }
        if (event.change !== "suppressed") return undefined;
        return { tag: "held back", text: `${capitalised(nameOf(event))} rested on a bad sensor.` };
      case "advice":
        if (advised.get(event.alert) === event.advised) return undefined;
        advised.set(event.alert, event.advised);
        return { tag: "advice", text: `${capitalised(PROTECTION_NAMES[event.advised])}.` };
      case "action":
        return { tag: "action", text: deed(event) };
      case "status":
        return { tag: "twin", text: event.message };
      case "structure":
        if (event.previous === null || event.previous === event.selected) return undefined;
        return { tag: "twin", text: `The readings now favour the model ${event.selected} over ${event.previous}.` };
      default:
        return undefined;
    }
  };
  const lines = digest.notable.flatMap((event) => {
    const line = lineOf(event);
    return line ? { ...line, time: event.time } : [];
  });
  return dated(lines, digest.plant.timezone);
}

/** The audit trail, with the wall time of each action. */
export function actions(digest: Digest): Content[] {
  const { timezone } = digest.plant;
  const deed = deeds(digest);
  const lines = digest.of("action").map((event): Line => {
    const entered = html`<span class="aside">Entered at ${localTime(Date.parse(event.at), timezone)}.</span>`;
    return { time: event.time, tag: event.refused ? "refused" : "done", text: html`${deed(event)} ${entered}` };
  });
  return dated(lines, timezone);
}

function deeds(digest: Digest): (event: ActionEvent) => Markup {
  const names = new Map([...digest.of("alert"), ...digest.of("alarm")].map((alert) => [alert.id, nameOf(alert)]));
  return (event) =>
    html`<b>${event.by}</b> ${deedOf(event, (id) => names.get(id) ?? id)}.${event.note ? html` <q>${event.note}</q>` : ""}${event.refused ? ` It had no effect: ${event.refused}` : ""}`;
}

function dated(lines: Line[], zone: string): Content[] {
  const days = new Map<string, Markup[]>();
  for (const { time, tag, text } of lines.slice(0, MAX_LINES)) {
    const [day, clock] = localTime(Date.parse(time), zone).split(" ");
    const item = html`<li><time datetime="${time}">${clock}</time><span class="tag ${tag}">${tag}</span><p>${text}</p></li>`;
    days.set(day, [...(days.get(day) ?? []), item]);
  }
  const lists = [...days].map(([day, items]) => html`<h3>${day}</h3><ol class="timeline">${items}</ol>`);
  return [lists, leftOut(lines.length - MAX_LINES, "lines")];
}
