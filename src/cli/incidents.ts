import { type Command, Option } from "commander";
import { PROTECTIONS } from "../plant/protection.ts";
import { KINDS } from "../plant/units.ts";
import { portFlag } from "./flags/port.ts";
import { quantityFlag } from "./quantity-flag.ts";

const DATA = "the data folder of run, which may be running";

const DIVERSIONS = PROTECTIONS.filter((action) => action !== "none");

const HELP = `
An incident is named by its id with --data, or by its exported file. In its place, --data
with --from and --to names any range of time. Times are on the plant's clock, unless they
end in Z or an offset. None of these commands notifies anyone or changes the data folder.

Examples:
  sludgetwin incidents list --data data
  sludgetwin incidents replay 20260302T1015Z-toxicity --data data --with new-plant.yaml
  sludgetwin incidents replay --data data --from 2026-03-02T06:00 --to 2026-03-03T06:00
  sludgetwin incidents what-if 20260302T1015Z-toxicity --data data --at 2026-03-02T11:30
  sludgetwin incidents export 20260302T1015Z-toxicity --data data --out march.incident
  sludgetwin incidents report march.incident --out march.html`;

// Each command is loaded when it is called, so that the others do not need SQLite's native library.
export function addIncidents(program: Command): void {
  const incidents = program
    .command("incidents")
    .description("list, replay, question and share what has gone wrong")
    .addHelpText("after", HELP);
  const onOne = (name: string, description: string): Command =>
    incidents
      .command(name)
      .description(description)
      .argument("[incident]", "an id, with --data, or an exported file")
      .option("--data <folder>", DATA)
      .option("--plant <name>", "which plant, where the folder holds several")
      .option("--from <time>", "the start of a range, in place of an incident, like 2026-03-02T06:00")
      .option("--to <time>", "its end");

  incidents
    .command("list")
    .description("list the stored incidents, the newest first")
    .requiredOption("--data <folder>", DATA)
    .option("--plant <name>", "only this plant's")
    .option("--json", "print one JSON object a line")
    .action(async (flags) => (await import("./incidents/list.ts")).list(flags));
  onOne("replay", "run it through the twin again, and compare with the live run")
    .option("--with <plant>", "a changed plant file, to see which alerts differ")
    .option("--json", "print every event, one a line, in place of the summary")
    .action(async (name, flags) => (await import("./incidents/replay.ts")).replay(name, flags));
  onOne("what-if", "ask what diverting at a given time would have done")
    .requiredOption("--at <time>", "when to divert")
    .addOption(new Option("--divert <action>", "(default: the first of these that the plant has)").choices(DIVERSIONS))
    .option(
      "--for <duration>",
      "how long, like 6h (default: until the load ends)",
      quantityFlag("--for", KINDS.duration),
    )
    .option(
      "--load <duration>",
      "how long the toxic load lasted (default: as the record shows)",
      quantityFlag("--load", KINDS.duration),
    )
    .option("--json", "print the answer as JSON, with its curves")
    .action(async (name, flags) => (await import("./incidents/what-if.ts")).askWhatIf(name, flags));
  onOne("export", "write it as one file that replays on another machine")
    .option("--out <file>", "(default: <plant>-<id>.incident)")
    .action(async (name, flags) => (await import("./incidents/share.ts")).share("incident", name, flags));
  onOne("report", "write it as one self-contained HTML page")
    .option("--out <file>", "(default: <plant>-<id>.html)")
    .action(async (name, flags) => (await import("./incidents/share.ts")).share("html", name, flags));
  onOne("open", "play it in a console of its own")
    .option("--port <number>", "the console's port; 0 picks a free one", portFlag("--port"), 0)
    .action(async (name, flags) => (await import("./incidents/open.ts")).open(name, flags));
}
