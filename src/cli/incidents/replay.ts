import { PlantModel } from "../../model/plant-model.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import { readPlant } from "../../plant/plant.ts";
import { localTime } from "../../plant/time.ts";
import { type AlertSpan, compareAlerts, firstDifference } from "../../service/incidents/comparison.ts";
import type { Episode } from "../../service/incidents/episode.ts";
import { withModels } from "../../service/incidents/plant-files.ts";
import { changedCourse, freshCourse, liveCourse, rerun } from "../../service/incidents/rerun.ts";
import { print, remark } from "../output.ts";
import { ReplaySummary } from "../replay-summary.ts";
import { type SourceFlags, withEpisode } from "./source.ts";
import { asLines, columns, section } from "./text.ts";

interface Result {
  events: TwinEvent[];
  text: string;
  notes: string[];
}

export const RELEARNT =
  "There is no checkpoint here that this sludgetwin can go on from, so the twin has learnt the plant again from the readings before.";

export function replay(
  name: string | undefined,
  flags: SourceFlags & { with?: string; json?: boolean },
): Promise<void> {
  const changed = flags.with === undefined ? undefined : new PlantModel(readPlant(flags.with));
  return withEpisode(name, flags, async (episode) => {
    const { events, text, notes } = await withModels(
      episode.legs.map(({ files }) => files),
      (models) => (changed ? withChangedFile(episode, models[0], changed) : asItWas(episode, models)),
    );
    if (flags.json) for (const event of events) await print(`${JSON.stringify(event)}\n`);
    else await print(text);
    remark(...(flags.json || notes.length === 0 ? [] : [""]), ...notes);
  });
}

async function asItWas(episode: Episode, models: PlantModel[]): Promise<Result> {
  const course = liveCourse(episode, models);
  const { events, model } = await rerun(course, episode);
  const { timezone } = model.plant;
  const summary = new ReplaySummary(model.plant);
  summary.add(events);
  const text = summary.text(episode.summary.title);
  const differsAt = firstDifference(episode.events, events);
  if (differsAt === undefined)
    return { events, text, notes: [`All ${events.length} events are exactly those of the live run.`] };
  const why = course.relearns
    ? RELEARNT
    : "Another version of sludgetwin, or a log that retention has thinned, can cause that.";
  return {
    events,
    text: text + asLines(alertTable(episode.events, events, "replayed", timezone)),
    notes: [
      `The events differ from those of the live run, from ${localTime(Date.parse(differsAt), timezone)} on. ${why}`,
    ],
  };
}

async function withChangedFile(episode: Episode, own: PlantModel, changed: PlantModel): Promise<Result> {
  const { file, timezone } = changed.plant;
  const sensors = [...own.plant.sensors.keys()];
  if (!sensors.some((sensor) => changed.plant.sensors.has(sensor)))
    throw new InputError(`--with: ${file.name} has none of the sensors of ${own.plant.name}. Is it of another plant?`);
  const course = changedCourse(episode, own, changed);
  const { events } = await rerun(course, episode);
  const differing = (others: TwinEvent[]): number =>
    compareAlerts(episode.events, others).filter(({ verdict }) => verdict !== "same").length;
  const notes = course.relearns
    ? [`The twin has learnt the plant again under ${file.name}, from the readings before.`]
    : [];
  if (course.relearns && differing(events) > 0) {
    const control = differing((await rerun(freshCourse(episode, own), episode)).events);
    notes.push(
      control === 0
        ? "Under its own file it then gives the live alerts, so the differences come from the change."
        : `Under its own file it then differs in ${control} alert(s) too, so not every difference need come from the change.`,
    );
  }
  const status = events.findLast((event) => event.type === "status");
  if (status?.state === "tracking" || status?.state === "learning")
    notes.push("The twin was still learning for part of this time, and judged only its sensors then.");
  const span = [episode.from, episode.to].map((time) => localTime(time, timezone)).join(" to ");
  const lines = [
    `${episode.summary.plant}: ${episode.summary.title}, ${span} (${timezone})`,
    ...alertTable(episode.events, events, `with ${file.name}`, timezone),
    "",
    differing(events) === 0 ? "No alert differs." : `${differing(events)} alert(s) differ.`,
  ];
  return { events, text: asLines(lines), notes };
}

function alertTable(live: TwinEvent[], replayed: TwinEvent[], label: string, zone: string): string[] {
  const local = (time: string | null): string => (time === null ? "..." : localTime(Date.parse(time), zone));
  const cell = (span: AlertSpan | null): string =>
    span ? `${span.severity}, ${local(span.fired)} to ${local(span.resolved)}` : "-";
  const rows = compareAlerts(live, replayed).map(({ verdict, live, replayed }) => {
    const { kind, subject } = (live ?? replayed) as AlertSpan;
    return [verdict, `${kind}: ${subject}`, cell(live), cell(replayed)];
  });
  return section(
    "Alerts beside the live run's",
    rows.length === 0 ? ["none"] : columns([["", "alert", "live", label], ...rows]),
  );
}
