import { unzipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { InputError } from "../../plant/input-error.ts";
import { HOUR, SECOND } from "../../plant/time.ts";
import { type Bytes, firstBytes } from "./bytes.ts";
import { LIMITS, MEGABYTE } from "./limits.ts";
import { isFilled, numberCell, type Row, type Table } from "./table.ts";
import { SERIAL_ZERO } from "./timestamps.ts";

const BATCH_ROWS = 1000;

/** A table for each sheet of an xlsx file. */
export async function workbookTables(bytes: Bytes): Promise<Table[]> {
  const { file } = bytes;
  if (bytes.size > LIMITS.workbookBytes) throw tooLarge(file, `${LIMITS.workbookBytes / MEGABYTE} MB`);
  const content = await firstBytes(bytes, bytes.size);
  try {
    checkUnpackedSize(file, content);
    return (await readWorkbook(content)).map(({ sheet, data }) => ({ file, sheet, rows: () => rowsOf(data) }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError)
      throw new InputError(`${file} is too large to read as a workbook. Save the sheet as CSV.`);
    throw new InputError(`${file} is a zip archive or a damaged workbook. Unpack it, or save it again as xlsx or CSV.`);
  }
}

/** The library holds every sheet as a full grid, so a small file with one far-off cell could exhaust the memory. */
function checkUnpackedSize(file: string, content: Buffer): void {
  let unpacked = 0;
  const sheets = unzipSync(content, {
    filter: ({ name, originalSize }) => {
      unpacked += originalSize;
      if (unpacked > LIMITS.workbookUnpackedBytes)
        throw tooLarge(file, `${LIMITS.workbookUnpackedBytes / MEGABYTE} MB unpacked`);
      return /worksheets\/[^/]+\.xml$/.test(name);
    },
  });
  let cells = 0;
  for (const sheet of Object.values(sheets)) {
    let [rows, columns] = [0, 1];
    const xml = Buffer.from(sheet.buffer, sheet.byteOffset, sheet.length).toString("latin1");
    for (const [, letters, digits] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
      let column = 0;
      for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
      columns = Math.max(columns, column);
      rows = Math.max(rows, Number(digits));
    }
    cells += rows * columns;
  }
  if (cells > LIMITS.workbookCells) throw tooLarge(file, `${LIMITS.workbookCells} cells, counting empty ones`);
}

function tooLarge(file: string, limit: string): InputError {
  return new InputError(`${file} is larger than the limit for a workbook, ${limit}. Save the sheet as CSV.`);
}

async function* rowsOf(data: unknown[][]): AsyncGenerator<Row[]> {
  for (let first = 0; first < data.length; first += BATCH_ROWS) {
    yield data
      .slice(first, first + BATCH_ROWS)
      .map((values, i) => ({ line: first + i + 1, cells: values.map(toCell) }))
      .filter((row) => row.cells.some(isFilled));
  }
}

function toCell(value: unknown): string {
  if (typeof value === "number") return numberCell(value);
  return value instanceof Date ? dateCell(value.getTime()) : String(value ?? "");
}

/** A spreadsheet's dates have no zone. It stores them as fractions of a day, which miss the second by a hair. */
function dateCell(stored: number): string {
  if (Number.isNaN(stored)) return "#VALUE!";
  const second = Math.round(stored / SECOND) * SECOND;
  const wall = Math.abs(stored - second) <= 5 ? second : stored;
  const text = new Date(wall).toISOString().slice(0, -1);
  const isClockOnly = wall >= SERIAL_ZERO && text < "1901";
  return isClockOnly ? `${Math.floor((wall - SERIAL_ZERO) / HOUR)}${text.slice(13)}` : text;
}
