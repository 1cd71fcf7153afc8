import { fileNameOf, incidentFile } from "../../service/incidents/file-writer.ts";
import { reportOf } from "../../service/incidents/report.ts";
import { finishWritesOnCtrlC } from "../output.ts";
import { outputFile } from "../output-file.ts";
import { type SourceFlags, sourceFiles, withEpisode } from "./source.ts";

const WRITERS = { incident: incidentFile, html: reportOf };

export function share(
  form: keyof typeof WRITERS,
  name: string | undefined,
  flags: SourceFlags & { out?: string },
): Promise<void> {
  return withEpisode(name, flags, async (episode) => {
    const write = outputFile("--out", flags.out ?? fileNameOf(episode, form), sourceFiles(name, flags));
    const content = await WRITERS[form](episode);
    finishWritesOnCtrlC();
    write(content);
  });
}
