import { parse } from "csv-parse/sync";
import { LIMITS } from "./limits.ts";
import type { Lines } from "./lines.ts";
import { faultAt, isFilled, type Row } from "./table.ts";

/** Splits line by line, so that a stray quote spoils one row and not the rest of the file. */
export async function* delimitedRows(
  file: string,
  lines: AsyncIterable<Lines>,
  delimiter: string,
): AsyncGenerator<Row[]> {
  let held: string[] = [];
  for await (const batch of lines) {
    const texts = held.length > 0 ? held.concat(batch.texts) : batch.texts;
    const first = batch.first - held.length;
    const rows: Row[] = [];
    held = [];
    for (let i = 0; i < texts.length; i++) {
      const line = first + i;
      let cells = splitLine(texts[i], delimiter);
      if (!cells) {
        if (!batch.last && texts.length - i < LIMITS.linesInQuotedCell) {
          held = texts.slice(i);
          break;
        }
        const record = linesUntilQuotesClose(texts.slice(i, i + LIMITS.linesInQuotedCell));
        cells = record.length > 1 ? parseQuoted(record.join("\n"), delimiter) : undefined;
        if (cells) i += record.length - 1;
      }
      if (!cells) rows.push({ line, cells: [texts[i]], damage: "its quotes do not pair up" });
      else if (cells.length > LIMITS.columns)
        throw faultAt(file, line, `the row has more than the limit of ${LIMITS.columns} columns.`);
      else if (cells.some(isFilled)) rows.push({ line, cells, unterminated: batch.last && i === texts.length - 1 });
    }
    yield rows;
  }
}

/** Most lines need no parser, and splitting them is many times faster. */
function splitLine(text: string, delimiter: string): string[] | undefined {
  const cells = delimiter === " " ? text.trim().split(/\s+/) : text.split(delimiter);
  if (!text.includes('"')) return cells;
  const unquoted: string[] = [];
  for (let i = 0; i < cells.length; i++) {
    let cell = cells[i];
    // A quote within a bare cell, as in 12" pipe, is an ordinary character.
    if (cell.trimStart().startsWith('"')) {
      // A decimal comma has split it in two.
      if (cell.indexOf('"') === cell.lastIndexOf('"') && i + 1 < cells.length) cell += delimiter + cells[++i];
      cell = cell.trim();
      if (cell.indexOf('"', 1) !== cell.length - 1) return parseQuoted(text, delimiter);
      cell = cell.slice(1, -1);
    }
    unquoted.push(cell);
  }
  return unquoted;
}

function parseQuoted(text: string, delimiter: string): string[] | undefined {
  // The parser is slow to refuse, so what is plainly broken does not reach it.
  const afterQuotes = text.slice(text.lastIndexOf('"') + 1);
  if (hasOddQuotes(text) || isFilled(afterQuotes.split(delimiter, 1)[0])) return undefined;
  try {
    const records = parse(text, { delimiter, trim: delimiter !== " " });
    return records.length === 1 ? records[0] : undefined;
  } catch {
    return undefined;
  }
}

function linesUntilQuotesClose(texts: string[]): string[] {
  let open = false;
  for (const [i, text] of texts.entries()) {
    if (hasOddQuotes(text)) open = !open;
    if (!open) return texts.slice(0, i + 1);
  }
  return [];
}

function hasOddQuotes(text: string): boolean {
  return text.split('"').length % 2 === 0;
}
