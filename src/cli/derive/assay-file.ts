import type { Command } from "commander";
import type { Series } from "../../model/series.ts";
import { InputError, quoted } from "../../plant/input-error.ts";
import { DAY, isoTime, MINUTE } from "../../plant/time.ts";
import { fromInternal, KINDS, parseUnit, type Unit } from "../../plant/units.ts";
import { print } from "../output.ts";
import { quantityFlag } from "../quantity-flag.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "../reader-options.ts";
import { readSeries } from "../recorded-series.ts";

/** A derived column: its name, its unit, and its values in internal units. */
export type Result = [name: string, unit: string, series: Series];

export interface AssayFile<Flag extends string> {
  /** By the option that names each. */
  columns: Partial<Record<Flag, Series>>;
  /** Prints CSV that the other commands can read, with times as the file has them: dates, or minutes. */
  print(...results: Result[]): Promise<void>;
}

export function assayCommand(derive: Command, name: string, description: string, example: string): Command {
  const command = derive.command(name).description(description).argument("<file>", "the data, or - for standard input");
  return addReaderOptions(command).addHelpText("after", `\nExample:\n  sludgetwin derive ${name} ${example}`);
}

/** A cycle's length, in milliseconds. */
export function cycleFlag(text: string): number {
  return Math.max(Math.round(quantityFlag("--cycle", KINDS.duration)(text) * DAY), 1);
}

/** Reads the columns that the options in `units` name. Each that is named must hold readings. */
export async function readAssay<Flag extends string>(
  file: string,
  flags: ReaderFlags & NoInfer<Partial<Record<Flag, string>>>,
  units: Record<Flag, Unit>,
): Promise<AssayFile<Flag>> {
  const named = (Object.keys(units) as Flag[]).flatMap((flag) => {
    const name = flags[flag];
    return name === undefined ? [] : { flag, name, unit: units[flag] };
  });
  const twice = named.find(({ name }, i) => named.findIndex((other) => other.name === name) < i);
  if (twice) throw new InputError(`--${twice.flag}: ${quoted(twice.name)} is named twice. Give each its own column.`);
  const { series, report } = await readSeries(file, named, readerOptionsFrom(flags, "UTC"));
  const columns: AssayFile<Flag>["columns"] = {};
  for (const { flag, name } of named) {
    columns[flag] = series.get(name);
    if (!columns[flag]) throw new InputError(`--${flag}: ${file} has no readings of ${quoted(name)}. Check the name.`);
  }
  const dated = !report.relativeTime || report.start !== undefined;
  return { columns, print: (...results) => print(toCsv(results, dated)) };
}

function toCsv(results: Result[], dated: boolean): string {
  const rows = new Map<number, (number | "")[]>();
  for (const [column, [, symbols, { times, values }]] of results.entries()) {
    const unit = parseUnit(symbols);
    for (const [i, time] of times.entries()) {
      const row = rows.get(time) ?? results.map((): "" => "");
      row[column] = Number(fromInternal(values[i], unit).toPrecision(7));
      rows.set(time, row);
    }
  }
  const header = [
    dated ? "time" : "t_min",
    ...results.map(([name, unit]) => (unit === "-" ? name : `${name} [${unit}]`)),
  ];
  const lines = [...rows]
    .sort(([a], [b]) => a - b)
    .map(([time, row]) => [dated ? isoTime(time) : Number((time / MINUTE).toFixed(6)), ...row]);
  return `${[header, ...lines].map((cells) => cells.join(",")).join("\n")}\n`;
}
