import { quoted } from "../../plant/input-error.ts";
import type { Header } from "./header.ts";
import { folded, indexLabels, knownUnit, type Label, parseLabel } from "./names.ts";
import type { ReadOptions, WantedColumn } from "./options.ts";
import { type Conversion, conversionTo, UNCHANGED } from "./stated-units.ts";
import { cellAt, faultAt, type Row } from "./table.ts";
import { isTimeName } from "./time-columns.ts";
import { isTimestamp } from "./timestamps.ts";

/** Where in a row a wanted value is. */
export interface Slot {
  wanted: WantedColumn;
  /** Its position among the wanted columns. */
  rank: number;
  column: number;
  qualityColumn?: number;
  convert: Conversion;
}

/** A column of values, or a tag in a file with a row for each reading. */
export interface Series {
  label: Label;
  /** Where it is first named. */
  line: number;
  column: number;
}

export interface Layout {
  /** The ranks of the wanted columns that the file has. */
  found: Set<number>;
  ignored: string[];
  slotsOf(row: Row): Slot[];
}

const QUALITY_NAME = /^(.*?)[-.:/]?(quality(code|flag)?|validity|valid|status(code)?|flag|qualität|kwaliteit)$/;
const UNIT_NAME = /^(units?|uom|engunits?|einheit|eenheid)$/;

export function qualityColumnsOf(header: Header): number[] {
  return header.labels.flatMap(({ name }, column) => (QUALITY_NAME.test(folded(name)) ? [column] : []));
}

/** What tells the series of a file with a row for each reading apart: the tag, and its unit if that has a column. */
export function seriesKeyReader(header: Header, sensorColumn: number): (row: Row) => string {
  const unit = header.labels.findIndex(({ name }) => UNIT_NAME.test(folded(name)));
  return unit < 0 ? (row) => cellAt(row, sensorColumn) : (row) => `${cellAt(row, sensorColumn)}\0${cellAt(row, unit)}`;
}

export function seriesOfKey(key: string, line: number, header: Header, column: number): Series {
  const [tag, unit] = key.split("\0");
  const label = parseLabel(tag);
  return { label: { ...label, unit: unit || (label.unit ?? header.labels[column].unit) }, line, column };
}

export function seriesInHeader({ labels, time, line, unitLine }: Header): Series[] {
  return labels
    .map((label, column) => ({ label, line: unitLine ?? line, column }))
    .filter(({ label, column }) => label.text !== "" && column !== time.column && column !== time.clockColumn);
}

/** A column for each tag. */
export function wideLayout(file: string, header: Header, wanted: WantedColumn[], options: ReadOptions): Layout {
  const series = seriesInHeader(header);
  const find = indexLabels(series.map(({ label }) => label));
  const slots = wanted.flatMap((one, rank): Slot[] => {
    const [match, rival] = find(one.column ?? one.name).map((position) => series[position]);
    if (rival) {
      const both = [match, rival].map(({ label, column }) => `${column + 1} (${quoted(label.text)})`).join(" and ");
      throw faultAt(
        file,
        header.line,
        `columns ${both} both match ${one.name}. Rename one, or give the sensor's column in full.`,
      );
    }
    return match
      ? [{ wanted: one, rank, column: match.column, convert: conversionFor(file, match, one, options) }]
      : [];
  });
  const used = new Set(slots.map(({ column }) => column));
  const qualities = options.quality === "ignore" ? [] : qualityColumnsOf(header).filter((column) => !used.has(column));
  for (const slot of slots) slot.qualityColumn = qualityColumnFor(slot.column, qualities, header.labels);
  if (options.timeColumn === undefined) refuseTimeForEachTag(file, header, slots, options);
  const isUsed = (column: number): boolean => used.has(column) || slots.some((slot) => slot.qualityColumn === column);
  return {
    found: new Set(slots.map(({ rank }) => rank)),
    ignored: series.filter(({ column }) => !isUsed(column)).map(({ label }) => label.text),
    slotsOf: () => slots,
  };
}

/** A row for each reading. `tags` are all of the file's series, by key. */
export function longLayout(
  file: string,
  header: Header,
  keyOf: (row: Row) => string,
  tags: Map<string, Series>,
  wanted: WantedColumn[],
  options: ReadOptions,
): Layout {
  const entries = [...tags];
  const qualities = options.quality === "ignore" ? [] : qualityColumnsOf(header);
  const qualityColumn = qualities.find((column) => /qual|valid/i.test(header.labels[column].name)) ?? qualities[0];
  const find = indexLabels(entries.map(([, { label }]) => label));
  const slotsByKey = new Map<string, Slot[]>();
  const found = new Set<number>();
  const byColumn = wanted.map(({ column, name }) => find(column ?? name));
  const claimed = new Set(byColumn.flat());
  // `export` and our own InfluxDB have a column `sensor`, and in it the sensor's name whatever its `column` is.
  const isOwnShape = header.long && header.labels[header.long.sensor].text === "sensor";
  const byName = (name: string): number[] => (isOwnShape ? find(name).filter((at) => !claimed.has(at)) : []);
  for (const [rank, one] of wanted.entries()) {
    for (const position of byColumn[rank].length > 0 ? byColumn[rank] : byName(one.name)) {
      const [key, series] = entries[position];
      const convert = conversionFor(file, series, one, options);
      slotsByKey.set(key, [
        ...(slotsByKey.get(key) ?? []),
        { wanted: one, rank, column: series.column, qualityColumn, convert },
      ]);
      found.add(rank);
    }
  }
  const ignored = entries.filter(([key]) => !slotsByKey.has(key)).map(([, { label }]) => label.text);
  return { found, ignored, slotsOf: (row) => slotsByKey.get(keyOf(row)) ?? [] };
}

function conversionFor(file: string, { label, line }: Series, wanted: WantedColumn, options: ReadOptions): Conversion {
  const conversion = options.ignoreUnits ? UNCHANGED : conversionTo(wanted.unit, label.unit);
  if (typeof conversion !== "string") return conversion;
  // In a name given in full, such as `Flow (line 1)`, the brackets need not hold a unit.
  const inFull =
    folded(wanted.column ?? wanted.name) === folded(label.text) && label.unit === parseLabel(label.text).unit;
  if (inFull && !knownUnit(label.unit ?? "")) return UNCHANGED;
  const advice = `Mend it, or give --ignore-units if the values are in ${wanted.unit.text}`;
  throw faultAt(file, line, `for ${quoted(label.text)}, ${conversion}. ${advice}.`);
}

/** `NH4 quality` belongs to NH4. A bare `Quality` belongs to the whole row, or if repeated to the column before it. */
function qualityColumnFor(column: number, qualities: number[], labels: Label[]): number | undefined {
  const ownerOf = (quality: number): string | undefined => QUALITY_NAME.exec(folded(labels[quality].name))?.[1];
  const own = qualities.find((quality) => ownerOf(quality) === folded(labels[column].name));
  // A bare `Status` beside many values is as likely that of a pump.
  const bare = qualities.filter((quality) => ownerOf(quality) === "");
  if (bare.length > 1) return own ?? bare.find((quality) => quality === column + 1);
  return own ?? bare.find((quality) => !/status|flag/i.test(labels[quality].name));
}

/** Trend exports may give each tag its own time column. Reading all at the first one's times would shift them. */
function refuseTimeForEachTag(file: string, header: Header, slots: Slot[], options: ReadOptions): void {
  const { labels, sample, time } = header;
  for (const [column, label] of labels.entries()) {
    const followsValues = column > Math.max(time.column, time.clockColumn ?? 0) + 1;
    if (!followsValues || !slots.some((slot) => slot.column === column + 1)) continue;
    const isTime = (text: string): boolean => isTimestamp(text) || (text !== "" && isTimeName(label, options));
    if (sample.some((row) => isTime(cellAt(row, column)) && cellAt(row, column) !== cellAt(row, time.column))) {
      const cause = `columns ${time.column + 1} and ${column + 1} hold different times`;
      throw faultAt(file, header.line, `${cause}. Export each tag to its own file, or choose one with --time-column.`);
    }
  }
}
