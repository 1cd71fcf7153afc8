import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { describeWithShared, sharedPath } from "../support/shared.ts";
import { cleanForm, FORMS, ZONE } from "./forms.ts";
import { read, readFiles, save } from "./scratch.ts";

const unitsOf = ([header]) => Object.fromEntries(header.slice(1).map((name) => [name, "mg/l"]));

async function expectReadingsOf(table, form) {
  const [header, ...rows] = table;
  const expected = rows.flatMap(([time, ...cells]) =>
    cells.flatMap((cell, i) => (cell === "" ? [] : [`${Date.parse(time)} ${header[i + 1]} ${Number(cell)} good`])),
  );
  const { readings } = await readFiles([form(table)].flat().map(save), unitsOf(table), { timezone: ZONE });
  expect(readings.map(({ time, sensor, value, quality }) => `${time} ${sensor} ${value} ${quality}`)).toEqual(expected);
}

const value = fc.integer({ min: -500, max: 500_000 }).map((hundredths) => (hundredths / 100).toFixed(2));
/** Evenly spaced rows near a change of the clocks, with one sensor on every row and one on some. */
const tables = fc
  .record({
    change: fc.constantFrom(Date.UTC(2026, 2, 29, 1), Date.UTC(2026, 9, 25, 1)),
    step: fc.constantFrom(15 * MINUTE, 30 * MINUTE, HOUR),
    before: fc.integer({ min: 5, max: 12 }),
    cells: fc.array(fc.tuple(value, fc.option(value, { nil: "", freq: 2 })), { minLength: 20, maxLength: 40 }),
  })
  .map(({ change, step, before, cells }) => [
    ["time", "nh4", "no3"],
    ...cells.map((row, i) => [isoTime(change + (i - before) * step), ...row]),
  ]);

describe("any table reads the same", () => {
  it.each(Object.keys(FORMS))("with %s", async (name) => {
    // A tag with gaps in the repeated hour cannot show which pass a reading belongs to.
    const filled = (table) =>
      name.includes("tag by tag") ? table.map((row) => row.map((cell) => cell || "0.5")) : table;
    await fc.assert(
      fc.asyncProperty(tables, (table) => expectReadingsOf(filled(table), FORMS[name])),
      { seed: 1, numRuns: 5 },
    );
  });

  it("as far as it goes, when only its top is read", async () => {
    await fc.assert(
      fc.asyncProperty(tables, fc.integer({ min: 2, max: 20 }), (table, lines) =>
        expectReadingsOf(table.slice(0, lines), FORMS["local ISO"]),
      ),
      { seed: 2, numRuns: 40 },
    );
  });
});

describe("a damaged file", () => {
  const damage = fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(...'",;\t\n\r\0-.:/09e<{é '), maxLength: 6 }),
  );
  const textForms = [
    cleanForm,
    FORMS["day first"],
    FORMS["JSON Lines"],
    FORMS["a row for each reading"],
    FORMS["epoch seconds"],
  ];

  it("gives ordered, finite readings or a message", async () => {
    await fc.assert(
      fc.asyncProperty(
        tables,
        fc.constantFrom(...textForms),
        fc.array(damage, { maxLength: 6 }),
        async (table, form, edits) => {
          let text = form(table);
          for (const [at, cut, added] of edits)
            text = text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut);
          const result = await read(text, unitsOf(table), { timezone: ZONE }).catch((error) => error);
          if (result instanceof Error) return void expect(result.name, result.stack).toBe("InputError");
          const times = result.readings.map(({ time }) => time);
          expect(times).toEqual(times.toSorted((a, b) => a - b));
          expect(result.values.every(Number.isFinite) && times.every(Number.isInteger)).toBe(true);
          expect(result.report.readings).toBe(times.length);
        },
      ),
      { seed: 3, numRuns: 120 },
    );
  });
});

describeWithShared("a case file reads the same", () => {
  const table = () =>
    readFileSync(sharedPath("cases/carrousel/data.csv"), "utf8")
      .split("\n")
      .slice(0, 1500)
      .map((line) => line.split(","));

  it.each(Object.keys(FORMS))("with %s", (name) => expectReadingsOf(table(), FORMS[name]));
});
