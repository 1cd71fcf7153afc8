import { lengthOfTime } from "../../dashboards/incident-report/wording.ts";
import { localTime } from "../../plant/time.ts";
import { archiveOf } from "../../service/incidents/archive.ts";
import { summaryOf } from "../../service/incidents/summary.ts";
import { readStore } from "../../service/store/data-folder.ts";
import { print, remark } from "../output.ts";
import { plantsIn, zoneOf } from "./source.ts";
import { asLines, columns } from "./text.ts";

export async function list(flags: { data: string; plant?: string; json?: boolean }): Promise<void> {
  const store = readStore(flags.data);
  try {
    const archive = archiveOf(store);
    const found = plantsIn(archive, flags).flatMap((plant) => {
      const incidents = archive.incidents.of(plant);
      const zone = incidents.length > 0 ? zoneOf(archive, plant) : "";
      return incidents.map((incident) => ({ ...incident, zone, summary: summaryOf(incident) }));
    });
    found.sort((a, b) => b.start - a.start);
    if (found.length === 0) return remark(`${flags.data} holds no incidents.`);
    if (flags.json) return await print(found.map(({ summary }) => `${JSON.stringify(summary)}\n`).join(""));
    const rows = found.map(({ id, plant, start, end, zone, summary: { severity, title } }) => {
      return [
        id,
        plant,
        localTime(start, zone),
        end === null ? "not over" : lengthOfTime(end - start),
        severity,
        title,
      ];
    });
    await print(asLines(columns([["id", "plant", "start", "length", "severity", "what"], ...rows])));
  } finally {
    store.close();
  }
}
