import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { inject } from "vitest";
import { describeReport, openRecording } from "../../src/ingest/files/recording.ts";
import { isoTime } from "../../src/plant/time.ts";
import { parseUnit } from "../../src/plant/units.ts";

export const folder = mkdtempSync(join(inject("runFolder"), "files-"));

let saved = 0;

export function save(content) {
  const path = join(folder, `${saved++}.csv`);
  writeFileSync(path, content);
  return path;
}

export async function readFiles(paths, units, options = {}) {
  const wanted = Array.isArray(units)
    ? units
    : Object.entries(units).map(([name, unit]) => ({ name, unit: parseUnit(unit) }));
  const { batches, report } = await openRecording(paths, wanted, { timezone: "UTC", ...options });
  const readings = [];
  for await (const batch of batches) readings.push(...batch);
  return {
    readings,
    report,
    remarks: describeReport(report).join("\n"),
    values: readings.map(({ value }) => value),
    times: readings.map(({ time }) => isoTime(time)),
    qualities: readings.map(({ quality }) => quality),
  };
}

export const read = (content, units = { a: "mg/l" }, options = {}) => readFiles([save(content)], units, options);

/** A file with one sensor, `a`, that counts its rows. */
export const withTimes = (times, name = "time") => `${name};a\n${times.map((time, i) => `${time};${i}\n`).join("")}`;

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** An xlsx file from rows by sheet name. `{ serial }` is a cell formatted as a date. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const each = (write) => names.map((name, i) => write(name, i + 1)).join("");
  const parts = {
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, n) => `<Relationship Id="r${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}<Relationship Id="s" Type="${RELATIONS}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
  };
  for (const [i, name] of names.entries()) {
    const rows = sheets[name].flatMap((row, r) => [
      `<row r="${r + 1}">${row.map((cell, c) => cellXml(cell, r, c)).join("")}</row>`,
    ]);
    parts[`xl/worksheets/sheet${i + 1}.xml`] = `<worksheet ${MAIN}><sheetData>${rows.join("")}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

function cellXml(cell, row, column) {
  const at = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
  if (cell === "") return "";
  if (typeof cell === "string") return `<c ${at} t="inlineStr"><is><t>${cell}</t></is></c>`;
  return typeof cell === "number" ? `<c ${at}><v>${cell}</v></c>` : `<c ${at} s="1"><v>${cell.serial}</v></c>`;
}
