import { lengthOfTime, OUTCOME_ROWS, PROTECTION_NAMES, shown } from "../../dashboards/incident-report/wording.ts";
import type { Protection } from "../../plant/protection.ts";
import { HOUR, localTime } from "../../plant/time.ts";
import { type Hindsight, inHindsight } from "../../service/incidents/hindsight.ts";
import { plantOf, withModels } from "../../service/incidents/plant-files.ts";
import { print, remark } from "../output.ts";
import { RELEARNT } from "./replay.ts";
import { type SourceFlags, timeFlag, withEpisode } from "./source.ts";
import { asLines, columns, section } from "./text.ts";

interface WhatIfFlags extends SourceFlags {
  at: string;
  divert?: Protection;
  /** In days. */
  for?: number;
  load?: number;
  json?: boolean;
}

const LOAD_FROM: Record<NonNullable<Hindsight["loadFrom"]>, string> = {
  question: "The load's length is that of --load.",
  operator: "The load's length is the last that an operator gave during the incident.",
  respirometer:
    "The load is taken to last until the respirometer found the influent harmless. It may have ended sooner: give --load if you know.",
  guess: "The record does not say how long the load lasted. Give --load if you know.",
};

const UNKNOWN =
  "At that time the twin knew of no toxic load, so this shows only the cost of diverting. Ask for a time from the toxicity alert on.";

export function askWhatIf(name: string | undefined, flags: WhatIfFlags): Promise<void> {
  return withEpisode(name, flags, async (episode) => {
    const files = episode.legs.map((leg) => leg.files);
    const { timezone } = plantOf(files[files.length - 1]);
    const at = timeFlag("--at", flags.at, timezone);
    const [hours, loadHours] = [flags.for, flags.load].map((days) => days && 24 * days);
    const question = { at, divert: flags.divert, hours, loadHours };
    const { change, loadFrom, relearns, answer } = await withModels(files, (models) =>
      inHindsight(episode, models, question),
    );
    if (flags.json) await print(`${JSON.stringify({ change, loadFrom, ...answer })}\n`);
    else {
      const asked = `${PROTECTION_NAMES[change.divert]} at ${localTime(at, timezone)} (${timezone}), for ${lengthOfTime(change.hours * HOUR)}`;
      await print(
        asLines([
          `${episode.summary.plant}: ${asked}`,
          ...comparison(answer),
          ...section("Assumptions", answer.assumptions),
          "",
        ]),
      );
    }
    remark(loadFrom === null ? UNKNOWN : LOAD_FROM[loadFrom], ...(relearns ? [RELEARNT] : []));
  });
}

function comparison({ outcomes, quantities }: Hindsight["answer"]): string[] {
  const highest = (values: number[]): string => shown(Math.max(...values));
  const rows = [
    ...(outcomes ? OUTCOME_ROWS.map(([label, cell]) => [label, cell(outcomes.unchanged), cell(outcomes.changed)]) : []),
    // The first is the effluent's ammonium, which the outcomes follow for longer.
    ...quantities
      .slice(outcomes ? 1 : 0)
      .filter(({ limit }) => limit !== undefined)
      .map(({ name, unit, limit, unchanged, changed }) => [
        `Peak ${name}, ${unit} (limit ${shown(limit)})`,
        highest(unchanged),
        highest(changed),
      ]),
  ];
  return section("What the twin expects from its state at that time", columns([["", "without", "with"], ...rows]));
}
