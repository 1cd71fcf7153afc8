import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { LocalTime } from "../../ingest/files/local-time.ts";
import { parseStart } from "../../ingest/files/stated-start.ts";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { type Archive, archiveOf } from "../../service/incidents/archive.ts";
import type { Episode } from "../../service/incidents/episode.ts";
import { readIncidentFile } from "../../service/incidents/file-reader.ts";
import { plantOf } from "../../service/incidents/plant-files.ts";
import { incidentEpisode, rangeEpisode } from "../../service/incidents/stored-episodes.ts";
import { readStore, type Store } from "../../service/store/data-folder.ts";
import { inert } from "./text.ts";

export interface SourceFlags {
  data?: string;
  plant?: string;
  from?: string;
  to?: string;
}

/** Works on the incident, file or range that the arguments name. A data folder is opened for reading only. */
export async function withEpisode(
  name: string | undefined,
  flags: SourceFlags,
  work: (episode: Episode) => Promise<void>,
): Promise<void> {
  const { data, from, to } = flags;
  const isRange = from !== undefined || to !== undefined;
  if (isRange === (name !== undefined))
    throw new InputError("Give either an incident's id with --data, an incident file, or --data with --from and --to.");
  if (data === undefined) {
    if (name === undefined) throw new InputError("--from and --to need --data, the data folder of run.");
    return withFile(name, work);
  }
  const store = readStore(data);
  try {
    await work(name === undefined ? await rangeIn(store, flags) : incidentIn(store, name, flags));
  } finally {
    store.close();
  }
}

/** The files that `withEpisode` reads. */
export const sourceFiles = (name: string | undefined, { data }: SourceFlags): string[] =>
  data === undefined
    ? [name ?? ""]
    : readdirSync(data).flatMap((file) => (file.startsWith("sludgetwin.") ? join(data, file) : []));

async function withFile(path: string, work: (episode: Episode) => Promise<void>): Promise<void> {
  if (!existsSync(path)) throw new InputError(`${path}: no such file. For a stored incident, add --data.`);
  try {
    await work(await readIncidentFile(path));
  } catch (error) {
    if (error instanceof InputError) throw new InputError(inert(error.message));
    // Only the twin can tell whether a checkpoint makes sense, and it tells by failing.
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw new InputError(`${path} cannot be replayed: it is damaged (${inert(error.message)}).`);
  }
}

/** All that the folder holds, or the one that `--plant` names. */
export function plantsIn({ waypoints }: Archive, { plant }: SourceFlags): string[] {
  const plants = waypoints.plants();
  if (plant === undefined) return plants;
  if (plants.includes(plant)) return [plant];
  throw new InputError(`--plant: the data folder holds no plant ${quoted(plant)}. ${suggest(plant, plants)}`);
}

export function zoneOf({ waypoints }: Archive, plant: string): string {
  const changes = waypoints.changes(plant);
  return plantOf(JSON.parse(changes[changes.length - 1].files)).timezone;
}

/** On the plant's clock, unless it states an offset. */
export function timeFlag(flag: string, text: string, zone: string): number {
  try {
    return parseStart(text, new LocalTime(zone));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message.replace("--start", flag)) : error;
  }
}

function incidentIn(store: Store, id: string, flags: SourceFlags): Episode {
  const archive = archiveOf(store);
  const found = plantsIn(archive, flags).flatMap((plant) => archive.incidents.find(plant, id) ?? []);
  if (found.length === 0)
    throw new InputError(`${flags.data} holds no incident ${quoted(id)}. \`sludgetwin incidents list\` names them.`);
  if (found.length > 1) throw whichOf(found.map(({ plant }) => plant));
  return incidentEpisode(store, found[0]);
}

function rangeIn(store: Store, flags: SourceFlags): Promise<Episode> {
  if (flags.from === undefined || flags.to === undefined) throw new InputError("A range needs both --from and --to.");
  const archive = archiveOf(store);
  const plants = plantsIn(archive, flags);
  if (plants.length !== 1) throw whichOf(plants);
  const zone = zoneOf(archive, plants[0]);
  return rangeEpisode(store, plants[0], timeFlag("--from", flags.from, zone), timeFlag("--to", flags.to, zone));
}

const whichOf = (plants: string[]): InputError =>
  new InputError(`Say which plant, with --plant. ${suggest("", plants)}`);
