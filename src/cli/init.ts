import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "node:path";
import { type Command, Option } from "commander";
import { listColumns } from "../ingest/files/recording.ts";
import { InputError } from "../plant/input-error.ts";
import { sensorsSchema } from "../plant/schema.ts";
import { withColumns } from "./init-sensors.ts";
import { finishWritesOnCtrlC, print, remark } from "./output.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "./reader-options.ts";

const TEMPLATES = ["continuous", "intermittent", "sequencing-batch", "respirometer"];

interface InitFlags extends ReaderFlags {
  template: string;
  data?: string;
}

const HELP = `
It never overwrites a file. See docs/tutorial.md.

Examples:
  sludgetwin init plant.yaml
  sludgetwin init ditch.yaml --template intermittent --data export.csv --timezone Europe/Brussels`;

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("start a commented plant file")
    .argument("[plant]", "the file to write (default: standard output)")
    .addOption(new Option("--template <kind>", "the kind of plant").choices(TEMPLATES).default(TEMPLATES[0]))
    .option("--data <file>", "list this file's columns as sensors")
    .addHelpText("after", HELP);
  addReaderOptions(command).action(run);
}

async function run(path: string | undefined, flags: InitFlags): Promise<void> {
  const options = readerOptionsFrom(flags, "UTC");
  let text = fromTemplate(flags.template, parse(path ?? "").name, options.timezone);
  if (flags.data !== undefined) text = withColumns(text, await listColumns(flags.data, options));
  if (path === undefined || path === "-") return print(text);
  finishWritesOnCtrlC();
  create(path, text);
  remark(`Wrote ${path}. Put in your plant's numbers and what each probe measures, then run sludgetwin check on it.`);
}

function fromTemplate(template: string, name: string, timezone: string): string {
  const folder = new URL("../../templates/", import.meta.url);
  let text = readFileSync(new URL(`${template}.yaml`, folder), "utf8").replace(
    /(?<=\$schema=)\S+/,
    (schema) => new URL(schema, folder).href,
  );
  if (sensorsSchema.safeParse({ name }).success) text = text.replace(/^name: .*/m, `name: ${JSON.stringify(name)}`);
  // The reader also takes fixed offsets such as UTC+1, which a plant file does not.
  if (!/^(UTC|GMT)?[+-]/i.test(timezone)) text = text.replace(/^timezone: UTC/m, `timezone: ${timezone}`);
  return text;
}

function create(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === "EEXIST"
        ? `${path} exists, and init never overwrites. Give another name.`
        : `${path} cannot be written (${code}). Check that its folder exists and is writable.`,
    );
  }
}
