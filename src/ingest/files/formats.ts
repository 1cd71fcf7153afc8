import iconv from "iconv-lite";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { type Bytes, firstBytes, openBytes, openInflux } from "./bytes.ts";
import { delimitedRows } from "./delimited.ts";
import { detectEncoding } from "./encoding.ts";
import { jsonLinesTable } from "./json-lines.ts";
import { type Lines, readLines } from "./lines.ts";
import type { ReadOptions } from "./options.ts";
import type { Table } from "./table.ts";

const HEAD_BYTES = 262_144;

/** The comma comes last, because files with any of the others may hold decimal commas. */
const DELIMITERS = ["\t", ";", "|", ","];

const OTHER_FORMATS = [
  ["1f8b", "is compressed. Unpack it, or pipe it in with gunzip -c FILE and give - as the file."],
  ["d0cf11e0", "is an xls workbook, or has a password. Save it as xlsx without a password, or as CSV."],
  ["25504446", "is a PDF document. Export the data as CSV or xlsx."],
];

/** The tables that a file may be: one for each sheet, or for each likely delimiter. Content decides, not the name. */
export async function candidateTables(path: string, expectedNames: string[], options: ReadOptions): Promise<Table[]> {
  const bytes = await (/^https?:\/\//i.test(path) ? openInflux(path, options) : openBytes(path));
  const { file } = bytes;
  const head = await firstBytes(bytes, HEAD_BYTES);
  const signature = head.subarray(0, 4).toString("hex");
  if (signature === "504b0304") return sheetsOf(bytes, options.sheet);
  for (const [opening, cause] of OTHER_FORMATS)
    if (signature.startsWith(opening)) throw new InputError(`${file} ${cause}`);

  const encoding = detectEncoding(file, head, expectedNames, options.encoding);
  const guessedEncoding = encoding.guessed ? encoding.name : undefined;
  const lines = (): AsyncIterable<Lines> => readLines(bytes, encoding.name);
  const text = iconv.decode(head, encoding.name).trimStart();
  if (text === "" && head.length === bytes.size) throw new InputError(`${file} is empty.`);
  if (/^((```|#|\/\/).*[\r\n]+){0,5}\{/.test(text))
    return [{ ...(await jsonLinesTable(file, lines)), guessedEncoding }];
  if (/^\[\s*[{[]/.test(text))
    throw new InputError(`${file} is one JSON array. Write one object on each line, as jq -c '.[]' does.`);
  if (/^<(\?xml|!doctype|html|table)/i.test(text))
    throw new InputError(`${file} is XML or a web page. Export the data as CSV or xlsx.`);

  const stated = options.delimiter ?? /^"?sep=(.)/i.exec(text)?.[1];
  return (stated ? [stated] : DELIMITERS.filter((delimiter) => text.includes(delimiter))).map((delimiter) => ({
    file,
    delimiter,
    guessedEncoding,
    rows: () => delimitedRows(file, lines(), delimiter),
  }));
}

async function sheetsOf(bytes: Bytes, chosen?: string): Promise<Table[]> {
  // Loaded only now, so that commands on text files start sooner.
  const { workbookTables } = await import("./workbook.ts");
  const tables = await workbookTables(bytes);
  if (chosen === undefined) return tables;
  const names = tables.map((table) => table.sheet ?? "");
  const table =
    tables[names.findIndex((name) => name.toLowerCase() === chosen.toLowerCase())] ?? tables[Number(chosen) - 1];
  if (!table) throw new InputError(`${bytes.file} has no sheet ${quoted(chosen)} (--sheet). ${suggest(chosen, names)}`);
  return [table];
}
