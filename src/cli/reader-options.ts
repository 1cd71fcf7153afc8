import { type Command, Option } from "commander";
import iconv from "iconv-lite";
import { LocalTime } from "../ingest/files/local-time.ts";
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  QUALITY_CONVENTIONS,
  type ReadOptions,
  TIME_UNITS,
} from "../ingest/files/options.ts";
import { parseStart } from "../ingest/files/stated-start.ts";
import { InputError, quoted } from "../plant/input-error.ts";
import { influxLogin } from "./flags/influx.ts";
import { progressLine } from "./output.ts";

export interface ReaderFlags extends Omit<ReadOptions, "timezone" | "start" | "progress" | "influxLogin"> {
  timezone?: string;
  start?: string;
}

const DELIMITER_NAMES = new Map(
  Object.entries({ comma: ",", semicolon: ";", tab: "\t", "\\t": "\t", pipe: "|", space: " " }),
);

export function addReaderOptions(command: Command): Command {
  const options = [
    new Option(
      "--timezone <zone>",
      "zone of times that state none, like Europe/Brussels or UTC+1 (default: the plant's)",
    ),
    new Option("--start <time>", "what times since the start count from, like 2026-03-02T08:00"),
    new Option("--time-column <name>", "the column that holds the time"),
    new Option("--time-unit <unit>", "what a time that is a number counts").choices(TIME_UNITS),
    new Option("--date-order <order>", "how to read a date like 01/02/2026").choices(DATE_ORDERS),
    new Option("--decimal <mark>", "how to read a number like 1,234").choices(DECIMAL_MARKS),
    new Option("--delimiter <character>", "what parts the cells: comma, semicolon, tab, pipe, space or any character"),
    new Option("--encoding <name>", "the encoding of a text file, like windows-1250"),
    new Option("--sheet <name>", "the sheet of a workbook, by name or number"),
    new Option("--sensor-column <name>", "the column of tags, in a file with a row for each reading"),
    new Option("--value-column <name>", "the column of values, in such a file"),
    new Option("--quality <convention>", "what quality codes mean").choices(QUALITY_CONVENTIONS),
    new Option("--ignore-units", "take values to be in their sensors' units, whatever the file states"),
  ];
  for (const option of options)
    command.addOption(option.helpGroup("Data files (needed only where a file is ambiguous):"));
  return command;
}

export function readerOptionsFrom(flags: ReaderFlags, plantTimezone: string): ReadOptions {
  const { timezone = plantTimezone, encoding } = flags;
  const local = new LocalTime(timezone);
  if (encoding !== undefined && (/^(hex|base64)$/i.test(encoding) || !iconv.encodingExists(encoding)))
    throw new InputError(`--encoding ${quoted(encoding)} is not known. Write it like utf-8, utf-16le or windows-1252.`);
  return {
    timezone,
    start: flags.start === undefined ? undefined : parseStart(flags.start, local),
    timeColumn: flags.timeColumn,
    timeUnit: flags.timeUnit,
    dateOrder: flags.dateOrder,
    decimal: flags.decimal,
    delimiter: flags.delimiter === undefined ? undefined : parseDelimiter(flags.delimiter),
    encoding,
    sheet: flags.sheet,
    sensorColumn: flags.sensorColumn,
    valueColumn: flags.valueColumn,
    quality: flags.quality,
    ignoreUnits: flags.ignoreUnits,
    influxLogin: influxLogin(),
    progress: progressLine(),
  };
}

function parseDelimiter(text: string): string {
  const delimiter = DELIMITER_NAMES.get(text.toLowerCase()) ?? text;
  if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw new InputError(`--delimiter ${quoted(text)} must be one character, or comma, semicolon, tab, pipe or space.`);
}
