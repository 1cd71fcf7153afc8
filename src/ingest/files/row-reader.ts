import type { Reading } from "../../plant/reading.ts";
import { CellValues } from "./cell-values.ts";
import { dataRows } from "./conventions.ts";
import { folded, parseLabel } from "./names.ts";
import { Remarks } from "./report.ts";
import { RowTimes } from "./row-times.ts";
import type { Source } from "./source.ts";
import type { Period } from "./strays.ts";
import { cellAt, faultAt, isFilled, type Row } from "./table.ts";
import { timeTextOf } from "./time-columns.ts";

/** A reading with what merging needs: its position among the wanted columns, and where it stood. */
export interface PlacedReading extends Reading {
  rank: number;
  line: number;
  /** Those of its file. */
  remarks: Remarks;
}

/** One pass through a file, which turns its rows into readings in the file's own order. */
export class RowReader {
  readonly remarks: Remarks;
  rows = 0;
  private readonly times: RowTimes;
  private readonly values: CellValues;
  /** Without the empty columns that a separator at the end of each line makes. */
  private readonly width: number;
  private shortRows = 0;

  /** Rows outside `period` are strays. Readings refer to `remarksOnReadings` for what is found out later. */
  constructor(
    private readonly source: Source,
    private readonly period: Period,
    private readonly remarksOnReadings?: Remarks,
  ) {
    const { table, header, timing } = source;
    this.remarks = new Remarks(table.file);
    this.times = new RowTimes(timing, this.remarks);
    this.values = new CellValues(source, this.remarks);
    this.width = header.labels.findLastIndex(({ text }) => text !== "") + 1;

    for (const { line, cells } of header.above) this.remarks.skip("row", "it is above the header", line, cells[0]);
    if (source.layout.found.size === 0) this.remarks.assume("file", "none of its columns is used");
    if (table.guessedEncoding) this.remarks.assume("file", `read as ${table.guessedEncoding}; --encoding overrules`);
    if (timing.scale.assumption) this.remarks.assume("file", timing.scale.assumption);
  }

  async *batches(): AsyncGenerator<PlacedReading[]> {
    for await (const rows of dataRows(this.source.table, this.source.header)) {
      const readings: PlacedReading[] = [];
      for (const row of rows) this.read(row, readings);
      this.rows += rows.length;
      if (readings.length > 0) yield readings;
    }
  }

  private read(row: Row, readings: PlacedReading[]): void {
    const { header, layout } = this.source;
    const { line } = row;
    const timeText = row.damage ? "" : timeTextOf(row, header.time);
    const series = header.long ? cellAt(row, header.long.sensor) : "";
    const time = row.damage ?? this.times.instantOf(timeText, row, series);
    if (typeof time === "string") {
      this.remarks.skip(
        "row",
        this.repeatsHeader(row) ? "it repeats the header" : time,
        line,
        row.cells.join(" ").trim(),
      );
      return;
    }
    const fault = this.faultOf(row, time, series);
    if (fault) {
      this.remarks.skip("row", fault, line, timeText);
      return;
    }
    const remarks = this.remarksOnReadings ?? this.remarks;
    for (const slot of layout.slotsOf(row)) {
      const text = cellAt(row, slot.column);
      const value = text === "" ? Number.NaN : this.values.valueOf(text, slot, line);
      if (Number.isNaN(value)) continue;
      const quality = this.values.qualityOf(text, slot, row);
      readings.push({ sensor: slot.wanted.name, time, value, quality, rank: slot.rank, line, remarks });
    }
  }

  private faultOf(row: Row, time: number, series: string): string | undefined {
    const { table, header, layout, rowLength } = this.source;
    if (time > this.period.to) return "it is stamped more than a year after all the others";
    if (time < this.period.from) return "it is stamped more than a year before all the others";
    if (header.long && series === "") return "it names no sensor";
    const { length } = row.cells;
    if (length > this.width) {
      const overflows = row.cells.slice(this.width).some(isFilled);
      // A comma or a space within a value moves all that follow it. Other delimiters do not occur in values.
      if ((table.delimiter === "," || table.delimiter === " ") && (overflows || length > rowLength))
        return "it has more cells than the header, as with decimal commas outside quotes";
      if (overflows && length > header.labels.length)
        this.remarks.assume("row", "it has more cells than the header, and those at the end were left out", row.line);
    } else if (length < this.width) {
      if (row.unterminated && this.shortRows === 0) return "the file ends in the middle of it";
      if (table.delimiter === " ") return "it has fewer cells than the header";
      this.shortRows++;
      if (layout.slotsOf(row).length > 0)
        this.remarks.assume("row", "it has fewer cells than the header, and those at the end count as empty", row.line);
    }
    return undefined;
  }

  /** Joined exports repeat their header. If it has changed, the rows below it would go to the wrong sensors. */
  private repeatsHeader(row: Row): boolean {
    const { table, header } = this.source;
    const timeName = folded(header.labels[header.time.column].text);
    const names = row.cells.map((cell) => folded(cell));
    if (
      timeName === "" ||
      names.length < 2 ||
      !names.includes(timeName) ||
      names.some((name) => /^\d+[-/.:]\d/.test(name))
    )
      return false;
    if (header.labels.every(({ text }, column) => folded(text) === folded(parseLabel(cellAt(row, column)).text)))
      return true;
    throw faultAt(
      table.file,
      row.line,
      `a header begins here that differs from that on line ${header.line}. Give each table its own file.`,
    );
  }
}
