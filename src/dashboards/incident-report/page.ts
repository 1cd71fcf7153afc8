import { localTime } from "../../plant/time.ts";
import type { IncidentSummary } from "../console/incident-wire.ts";
import { type Content, html, type Markup } from "../report/markup.ts";
import { section } from "./blocks.ts";
import type { Digest } from "./digest.ts";
import { advice, evidence } from "./evidence.ts";
import { estimatePlots, frameOf, limitPlots, sensorPlots } from "./plots.ts";
import { respirograms } from "./respirograms.ts";
import { STYLE } from "./style.ts";
import { actions, timeline } from "./timeline.ts";
import { lengthOfTime } from "./wording.ts";

export const REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** One page that needs no script and no other file. */
export function incidentReport(summary: IncidentSummary, digest: Digest): string {
  const { name, timezone } = digest.plant;
  const start = Date.parse(summary.start);
  const span = digest.span ?? [start, start];
  const frame = frameOf(digest, span);
  const [from, to] = span.map((time) => localTime(time, timezone));
  const orElse = (content: Content[], text: string): Content[] =>
    html`${content}`.source === "" ? [html`<p>${text}</p>`] : content;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}"><link rel="icon" href="data:,">
<title>${summary.title}, ${name}, ${localTime(start, timezone)}</title><style>${STYLE}</style></head>
<body><main><p class="aside">${name} · time zone ${timezone}</p><h1>${summary.title}</h1>${facts(summary, digest)}
${section("Timeline", orElse(timeline(digest), "Nothing happened."))}
${section("Evidence", evidence(digest))}
${section("Advice", advice(digest))}
${section("Operators' actions", orElse(actions(digest), "None was recorded."))}
${section("What the twin estimated", estimatePlots(digest, frame))}
${section("Limits", limitPlots(digest, frame))}
${section("Respirometer", respirograms(digest, frame))}
${section("Sensors", sensorPlots(digest, frame))}</main>
<footer class="aside">Written by sludgetwin from its record of <time>${from}</time> to <time>${to}</time>. Each figure is what the twin knew at that moment.</footer></body></html>
`.source;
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
