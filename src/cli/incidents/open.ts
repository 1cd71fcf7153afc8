import { withModels } from "../../service/incidents/plant-files.ts";
import { restore } from "../../service/incidents/restore.ts";
import { showInConsole } from "./console.ts";
import { type SourceFlags, withEpisode } from "./source.ts";

export function open(name: string | undefined, flags: SourceFlags & { port: number }): Promise<void> {
  return withEpisode(name, flags, (episode) =>
    withModels([episode.legs[episode.legs.length - 1].files], ([model]) =>
      showInConsole(model, flags.port, (store) => restore(store, episode)),
    ),
  );
}
