import { LIMITS } from "./limits.ts";
import type { Lines } from "./lines.ts";
import { faultAt, isFilled, numberCell, type Row, type Table } from "./table.ts";

/** One object a line. The keys become a header on line 0; a slow sensor's key may first come late in the file. */
export async function jsonLinesTable(file: string, lines: () => AsyncIterable<Lines>): Promise<Table> {
  const keys = new Set<string>();
  for await (const { first, texts } of lines()) {
    for (const [i, text] of texts.entries()) {
      for (const key of Object.keys(parseObject(text) ?? {})) keys.add(key);
      if (keys.size > LIMITS.columns)
        throw faultAt(file, first + i, `the objects have more than the limit of ${LIMITS.columns} different keys.`);
    }
  }
  if (keys.size === 0) throw faultAt(file, 1, "this is not JSON Lines. Write one whole object on each line.");
  const header = [...keys];

  function toRow(text: string, line: number): Row {
    const object = parseObject(text);
    if (!object) return { line, cells: [text], damage: "it is not a JSON object" };
    return { line, cells: header.map((key) => (Object.hasOwn(object, key) ? toCell(object[key]) : "")) };
  }

  async function* rows(): AsyncGenerator<Row[]> {
    yield [{ line: 0, cells: header }];
    for await (const { first, texts } of lines())
      yield texts.map((text, i) => toRow(text, first + i)).filter((row) => row.cells.some(isFilled));
  }
  return { file, rows };
}

function parseObject(text: string, mend = true): Record<string, unknown> | undefined {
  const trimmed = text.trim();
  if (!trimmed.startsWith("{")) return undefined;
  try {
    return JSON.parse(trimmed);
  } catch {
    return mend ? parseObject(mended(trimmed), false) : undefined;
  }
}

/** Python writes NaN and Infinity bare, and scripts leave a comma at the end. */
function mended(text: string): string {
  return text.replace(/:\s?(NaN|-?Infinity)(?=\s?[,}])/g, ':"$1"').replace(/,?\s?\},?$/, "}");
}

function toCell(value: unknown): string {
  if (value === null) return "";
  if (typeof value === "number") return numberCell(value);
  return typeof value === "object" ? "{...}" : String(value);
}
