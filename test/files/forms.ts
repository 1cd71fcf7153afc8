import iconv from "iconv-lite";
import { DateTime } from "luxon";
import { workbook } from "./scratch.ts";

export const ZONE = "Europe/Brussels";

const join = (rows, delimiter = ",", end = "\n") => rows.map((row) => row.join(delimiter) + end).join("");
const local = (iso) => DateTime.fromISO(iso, { zone: ZONE, locale: "en" });
const serial = (iso) => (Date.parse(iso) + local(iso).offset * 60_000) / 86_400_000 + 25_569;
const retimed = ([header, ...rows], write) => [header, ...rows.map(([time, ...cells]) => [write(time), ...cells])];
const formatted = (format) => (table) =>
  join(
    retimed(table, (time) => local(time).toFormat(format)),
    ";",
  );
const withCommas = (table) => table.map((row) => row.map((cell) => cell.replace(".", ",")));
const inQuotes = (table) => table.map((row) => row.map((cell) => `"${cell}"`));
const byReading = ([header, ...rows]) =>
  rows.flatMap(([time, ...cells]) => cells.flatMap((cell, i) => (cell === "" ? [] : [[time, header[i + 1], cell]])));

/** Ways to save a table of texts, whose first row is its header and whose first column is ISO time. Each gives files. */
export const FORMS = {
  "a byte-order mark": (table) => `\ufeff${join(table)}`,
  "UTF-16 with tabs": (table) => iconv.encode(join(table, "\t", "\r\n"), "utf-16le", { addBOM: true }),
  "UTF-16 without a mark": (table) => iconv.encode(join(table), "utf-16be"),
  "a Windows code page": (table) => iconv.encode(`Station d'épuration\n${join(table)}`, "windows-1252"),
  "old Mac line ends": (table) => join(table, ",", "\r"),
  "no last line end": (table) => join(table).slice(0, -1),
  "semicolons and decimal commas": (table) => join(withCommas(table), ";", "\r\n"),
  "decimal commas in quotes": (table) => join(inQuotes(withCommas(table))),
  "spaces after separators": (table) => join(table, ", "),
  "a separator at each line's end": ([header, ...rows]) => join([header]) + join(rows, ",", ",\n"),
  "a sep line": (table) => `sep=|\n${join(table, "|")}`,
  "titles, blank rows and a trailer": ([header, ...rows]) =>
    `Trend export\nExported,2026-12-01 10:00\nTime zone,local\n\n${join([header])}\n${join(rows)},,\nTotal,1,2\nEnd`,
  "a unit row": ([header, ...rows]) => join([header, header.map((_, i) => (i ? "mg/l" : "")), ...rows]),
  "other case, spaces and units": ([header, ...rows]) =>
    join([header.map((name, i) => ` ${name.toUpperCase()} ${i ? "[g/m³]" : ""}`), ...rows]),
  "Bad for empty cells": (table) => join(table.map((row) => row.map((cell) => cell || "Bad"))),
  "columns in reverse": (table) => join(table.map((row) => row.toReversed())),
  "newest first": ([header, ...rows]) => join([header, ...rows.toReversed()]),
  "no order": ([header, ...rows]) => join([header, ...rows.toSorted((a, b) => a[0][15].localeCompare(b[0][15]))]),
  "a row for each reading": (table) => join([["time", "sensor", "value"], ...byReading(table)]),
  "a row for each reading, in local time": (table) =>
    formatted("yyyy-MM-dd HH:mm:ss")([["time", "tag", "value"], ...byReading(table)]),
  "a row for each reading, tag by tag, in local time": (table) =>
    formatted("dd.MM.yyyy HH:mm:ss")([
      ["Timestamp", "Tag name", "Value"],
      ...byReading(table).toSorted((a, b) => a[1].localeCompare(b[1])),
    ]),
  "overlapping files": ([header, ...rows]) => [
    join([header, ...rows.slice(rows.length >> 1)]),
    join([header, ...rows.slice(0, (rows.length >> 1) + 2)]),
  ],
  "a file for each sensor": (table) =>
    table[0].slice(1).map((_, i) => join(table.map((row) => [row[0], row.at(-1 - i)]))),
  "JSON Lines": ([header, ...rows]) =>
    join(
      rows.map((row) => [
        JSON.stringify(
          Object.fromEntries(row.flatMap((cell, i) => (cell ? [[header[i], i ? Number(cell) : cell]] : []))),
        ),
      ]),
    ),
  xlsx: ([header, ...rows]) =>
    workbook({
      Notes: [["Exported from the historian"]],
      Data: [
        header,
        ...rows.map(([time, ...cells]) => [{ serial: serial(time) }, ...cells.map((cell) => cell && Number(cell))]),
      ],
    }),
  "local ISO": formatted("yyyy-MM-dd HH:mm:ss"),
  "local time, newest first": ([header, ...rows]) => formatted("yyyy-MM-dd HH:mm:ss")([header, ...rows.toReversed()]),
  offsets: formatted("yyyy-MM-dd'T'HH:mm:ss.SSSZZ"),
  "day first": formatted("d/M/yyyy H:mm:ss"),
  "month first with AM and PM": formatted("M/d/yy h:mm:ss a"),
  "month names": formatted("dd-MMM-yy HH:mm:ss"),
  "date and time apart": ([header, ...rows]) =>
    formatted("dd.MM.yy;HH:mm:ss")([["Date;Time", ...header.slice(1)], ...rows]),
  "epoch seconds": (table) => join(retimed(table, (time) => Date.parse(time) / 1000)),
  "epoch milliseconds": (table) => join(retimed(table, Date.parse)),
  "spreadsheet serials": (table) => join(retimed(table, (time) => serial(time).toFixed(6))),
  "minutes since a stated start": ([header, ...rows]) =>
    `Start: ${rows[0][0]}\n${join(retimed([["t_min", ...header.slice(1)], ...rows], (time) => (Date.parse(time) - Date.parse(rows[0][0])) / 60_000))}`,
};

export const cleanForm = (table) => join(table);
