import { qualityColumnsOf, type Series, seriesKeyReader, seriesOfKey } from "./columns.ts";
import { DateOrderEvidence } from "./date-order.ts";
import type { Header } from "./header.ts";
import { LIMITS } from "./limits.ts";
import { markShownBy } from "./numbers.ts";
import type { DateOrder, DecimalMark, QualityConvention, ReadOptions } from "./options.ts";
import { conventionShownBy, qualityCode } from "./quality.ts";
import { cellAt, faultAt, type Row, type Table } from "./table.ts";
import { timeKindOf, timeTextOf } from "./time-columns.ts";
import { splitTimestamp } from "./timestamps.ts";

/** How a file writes what could be read in more ways than one. What is absent could not be told. */
export interface Conventions {
  dateOrder?: DateOrder;
  dateOrderLikelyOnly: boolean;
  /** For each column. */
  marks: (DecimalMark | undefined)[];
  quality?: QualityConvention;
}

/** Reads on only while something is in doubt, so a clean file costs no more than its first rows. */
export async function findConventions(table: Table, header: Header, options: ReadOptions): Promise<Conventions> {
  const { labels, time, sample } = header;
  const yearLeads = sample.every((row) => /^\d{4}/.test(splitTimestamp(cellAt(row, time.column))?.date ?? "0000"));
  const dates = options.dateOrder || time.kind !== "date" || yearLeads ? undefined : new DateOrderEvidence(table.file);
  // In sheets and JSON the numbers say nothing of how the text among them is written.
  const seeksMark = !options.decimal && table.delimiter !== undefined;
  const pointLeads = labels.map(() => 0);
  const qualityColumns = options.quality ? [] : qualityColumnsOf(header);
  let quality = options.quality;
  let [marksSeen, codesSeen] = [0, false];

  for await (const rows of dataRows(table, header)) {
    for (const row of rows) {
      const timestamp = dates && splitTimestamp(timeTextOf(row, time));
      if (timestamp) dates?.see(timestamp, row.line);
      for (let column = 0; seeksMark && marksSeen < 50 * labels.length && column < labels.length; column++) {
        const mark = markShownBy(cellAt(row, column));
        if (!mark) continue;
        pointLeads[column] += mark === "point" ? 1 : -1;
        marksSeen++;
      }
      for (const column of quality ? [] : qualityColumns) {
        const code = qualityCode(cellAt(row, column));
        codesSeen ||= code !== undefined;
        if (code !== undefined) quality ??= /valid/i.test(labels[column].name) ? "one-good" : conventionShownBy(code);
      }
    }
    if (rows.length > 0 && !dates && (!seeksMark || marksSeen > 0) && (quality || !codesSeen)) break;
  }

  const ofFile = markOf(pointLeads.reduce((sum, lead) => sum + lead, 0));
  const { order, likelyOnly } = dates?.conclude() ?? { order: options.dateOrder, likelyOnly: false };
  const marks = pointLeads.map((lead) => options.decimal ?? markOf(lead) ?? ofFile);
  return { dateOrder: order, dateOrderLikelyOnly: likelyOnly, marks, quality };
}

function markOf(pointLead: number): DecimalMark | undefined {
  if (pointLead === 0) return undefined;
  return pointLead > 0 ? "point" : "comma";
}

/** Every series of a file with a row for each reading, by key. */
export async function findTags(
  table: Table,
  header: Header,
  long: { sensor: number; value: number },
): Promise<Map<string, Series>> {
  const keyOf = seriesKeyReader(header, long.sensor);
  const tags = new Map<string, Series>();
  for await (const rows of dataRows(table, header)) {
    for (const row of rows) {
      const key = keyOf(row);
      if (tags.has(key) || cellAt(row, long.sensor) === "") continue;
      // Trailers and repeated headers name no tag.
      if (timeKindOf(cellAt(row, header.time.column)) !== header.time.kind) continue;
      tags.set(key, seriesOfKey(key, row.line, header, long.value));
      if (tags.size > LIMITS.columns)
        throw faultAt(table.file, row.line, `the file has more than the limit of ${LIMITS.columns} different tags.`);
    }
  }
  return tags;
}

export async function* dataRows(
  table: Table,
  { line, unitLine }: Pick<Header, "line" | "unitLine">,
): AsyncGenerator<Row[]> {
  for await (const rows of table.rows()) yield rows.filter((row) => row.line > line && row.line !== unitLine);
}
