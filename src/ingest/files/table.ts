import { InputError } from "../../plant/input-error.ts";

export interface Row {
  line: number;
  cells: string[];
  /** Why the line could not be split. Its one cell then holds the whole line. */
  damage?: string;
  /** The file ends here without a line end, so it may have been cut off. */
  unterminated?: boolean;
}

/** Delimited text, JSON Lines or a sheet, as rows of text that can be gone through any number of times. */
export interface Table {
  file: string;
  /** Absent where the format itself tells numbers from text. */
  delimiter?: string;
  sheet?: string;
  /** Set where the file does not mark its encoding and is not UTF-8. */
  guessedEncoding?: string;
  /** In batches, and without blank rows. */
  rows(): AsyncIterable<Row[]>;
}

export function cellAt(row: Row, column: number): string {
  return column < row.cells.length ? row.cells[column].trim() : "";
}

export function isFilled(cell: string): boolean {
  return cell.trim() !== "";
}

export async function firstRows(table: Table, count: number): Promise<Row[]> {
  let head: Row[] = [];
  for await (const rows of table.rows()) {
    head = head.concat(rows);
    if (head.length >= count) break;
  }
  return head.slice(0, count);
}

/** A typed number as text. The added zero keeps 1.234 from looking like a thousand and more. */
export function numberCell(value: number): string {
  const text = String(value);
  return /\.\d{3}$/.test(text) ? `${text}0` : text;
}

export function faultAt(file: string, line: number, message: string): InputError {
  return new InputError(`${file}, line ${Math.max(1, line)}: ${message}`);
}
