import { localTime } from "../../plant/time.ts";
import type { IncidentSummary } from "../console/incident-wire.ts";
import { type Content, html, type Markup } from "../report/markup.ts";
import { page } from "../report/page.ts";
import { section } from "./blocks.ts";
import type { Digest } from "./digest.ts";
import { advice, evidence } from "./evidence.ts";
import { estimatePlots, frameOf, limitPlots, sensorPlots } from "./plots.ts";
import { respirograms } from "./respirograms.ts";
import { STYLE } from "./style.ts";
import { actions, timeline } from "./timeline.ts";
import { lengthOfTime } from "./wording.ts";

export function incidentReport(summary: IncidentSummary, digest: Digest): string {
  const { name, timezone } = digest.plant;
  const start = Date.parse(summary.start);
  const span = digest.span ?? [start, start];
  const frame = frameOf(digest, span);
  const [from, to] = span.map((time) => localTime(time, timezone));
  const orElse = (content: Content[], text: string): Content[] =>
    html`${content}`.source === "" ? [html`<p>${text}</p>`] : content;
  const body = html`<main><p class="aside">${name} · time zone ${timezone}</p><h1>${summary.title}</h1>${facts(summary, digest)}
${section("Timeline", orElse(timeline(digest), "Nothing happened."))}
${section("Evidence", evidence(digest))}
${section("Advice", advice(digest))}
${section("Operators' actions", orElse(actions(digest), "None was recorded."))}
${section("What the twin estimated", estimatePlots(digest, frame))}
${section("Limits", limitPlots(digest, frame))}
${section("Respirometer", respirograms(digest, frame))}
${section("Sensors", sensorPlots(digest, frame))}</main>
<footer class="aside">Written by sludgetwin from its record of <time>${from}</time> to <time>${to}</time>. Each figure is what the twin knew at that moment.</footer>`;
  return page(`${summary.title}, ${name}, ${localTime(start, timezone)}`, STYLE, body);
}

function facts({ start, end }: IncidentSummary, digest: Digest): Markup {
  const local = (time: string): string => localTime(Date.parse(time), digest.plant.timezone);
  const fired = digest
    .of("alert")
    .filter(({ state, time }) => state === "firing" && Date.parse(time) >= Date.parse(start));
  const counts = (["critical", "warning"] as const).flatMap((severity) => {
    const { length } = fired.filter((alert) => alert.severity === severity);
    return length === 0 ? [] : html`<span class="tag ${severity}">${length} ${severity}</span> `;
  });
  const rows: [string, Content][] = [
    ["Start", local(start)],
    ["End", end === null ? "not yet over" : local(end)],
    [
      end === null ? "So far" : "Length",
      lengthOfTime(
        (end === null ? Number(digest.span?.[1] ?? Date.parse(start)) : Date.parse(end)) - Date.parse(start),
      ),
    ],
    ["Alerts", counts.length > 0 ? counts : "none"],
  ];
  return html`<dl>${rows.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;
}
