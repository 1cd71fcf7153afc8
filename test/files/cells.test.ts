import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { listColumns } from "../../src/ingest/files/recording.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { read, save } from "./scratch.ts";

const rows = (header, lines, delimiter = ";") =>
  `time${delimiter}${header}\n${lines.map((line, i) => `2026-03-02 00:${10 + i}${delimiter}${line}\n`).join("")}`;

describe("values", () => {
  it("are read in the forms that people and programs write", async () => {
    const cells = ["1,5", "1.234", "1.234,5", "1 234", "−2", "(3)", "4e-1", "TRUE", "off", "500 µg/l"];
    expect((await read(rows("a", cells))).values).toEqual([1.5, 1234, 1234.5, 1234, -2, -3, 0.4, 1, 0, 0.5]);
  });

  it("that are missing or no numbers are counted, except for empty cells", async () => {
    const { values, report } = await read(rows("a", ["1", "", "Bad", "NaN", "#N/A", "0x10", "1e999", "ca. 3"]));
    expect(values).toEqual([1]);
    expect(report.skipped).toMatchObject([
      { about: "cell", count: 3, lines: [4, 5, 6], example: "Bad" },
      { about: "cell", count: 3, lines: [7, 8, 9], reason: "it is not a number" },
    ]);
  });

  it("that may be codes for no value are reported, unless a range deals with them", async () => {
    const file = rows("a", ["1", "9999", "9998", "-999"]);
    const { values, report } = await read(file);
    expect(values).toEqual([1, 9999, 9998, -999]);
    expect(report.assumed).toMatchObject([{ lines: [3, 5], reason: expect.stringContaining("code for no value") }]);
    expect((await read(file, [{ name: "a", unit: parseUnit("mg/l"), range: [0, 20] }])).report.assumed).toEqual([]);
  });

  it("beyond the range count as the limit, and as uncertain", async () => {
    const { values, qualities, remarks } = await read(rows("a", ["<0.05", "> 20"]));
    expect([values, qualities]).toEqual([
      [0.05, 20],
      ["uncertain", "uncertain"],
    ]);
    expect(remarks).toMatch(/line 2 .*2 in all; next on line 3/);
  });

  it("need the decimal mark where no cell shows it", async () => {
    const file = rows("a", ["980", "1.234"]);
    await expect(read(file)).rejects.toThrow(/line 3: "1.234" .*--decimal/);
    expect((await read(file, undefined, { decimal: "comma" })).values).toEqual([980, 1234]);
    expect((await read(rows("a", ["1.234"], ","))).values).toEqual([1.234]);
  });
});

describe("units", () => {
  it.each([
    ["a (MGD)", "m3/d", 3785.411784],
    ["a [gpm]", "l/min", 3.785411784],
    ["a SCFM", "m3/h", 1.699010796],
    ["a (°F)", "°C", -17.2222222],
    ["a [mg NH4/l]", "mg N/l", 0.7764843],
    ["a [mgN/l]", "mg NH4/l", 1.2878561],
    ["a [g/m3]", "mg NH4/l", 1],
    ["a (NTU)", "-", 1],
  ])("convert from %s to %s", async (name, unit, expected) => {
    expect((await read(rows(name, ["1"]), { a: unit })).values[0]).toBeCloseTo(expected, 6);
  });

  it("may stand in a row or a column of their own", async () => {
    expect((await read("time;a\n;[g/l]\n2026-03-02;2\n")).values).toEqual([2000]);
    expect((await read(rows("tag;value;unit", ["a;2;g/l", "a;3;mg/l"]))).values).toEqual([2000, 3]);
  });

  it.each([
    ["a [m3/h]", /line 1: .*another kind of unit than mg\/l.*--ignore-units/],
    ["a (V)", /"V" is not a known unit.*--ignore-units/],
  ])("such as in %s are refused", async (name, message) => {
    await expect(read(rows(name, ["1"]))).rejects.toThrow(message);
    expect((await read(rows(name, ["1"]), undefined, { ignoreUnits: true })).values).toEqual([1]);
  });
});

describe("names", () => {
  it("match the closest column, and refuse a tie", async () => {
    expect((await read(rows("a (V);A", ["1;2"]))).values).toEqual([2]);
    await expect(read(rows("a;a", ["1;2"]))).rejects.toThrow(/columns 2 .* and 3 .* both match a/);
  });

  it("may be numbers, hold brackets, or differ from the sensor's", async () => {
    const wanted = ["0101", "Flow (line 2)"].map((column, i) => ({ name: `s${i}`, column, unit: parseUnit("m3/h") }));
    const { readings } = await read(rows("Flow (line 1);Flow (line 2);0101", ["1;2;3"]), wanted);
    expect(readings).toMatchObject([
      { sensor: "s0", value: 3 },
      { sensor: "s1", value: 2 },
    ]);
  });

  it("are the sensors' own in what sludgetwin wrote, unless another sensor has that column", async () => {
    const wanted = Object.entries({ a: "AT1", b: "AT2", c: "b" }).map(([name, column]) => ({
      name,
      column,
      unit: parseUnit("mg/l"),
    }));
    const found = async (header) =>
      (await read(rows(header, ["a;1", "b;2"]), wanted)).readings.map(({ sensor, value }) => sensor + value);
    expect([await found("sensor;value"), await found("tag;value")]).toEqual([["a1", "c2"], ["c2"]]);
  });

  it("tell the code page", async () => {
    const { values, remarks } = await read(iconv.encode(rows("Průtok", ["1"]), "windows-1250"), { Průtok: "m3/h" });
    expect(values).toEqual([1]);
    expect(remarks).toMatch(/windows-1250; --encoding/);
  });

  it("are listed with their units", async () => {
    const list = (text) => listColumns(save(text), { timezone: "UTC" });
    const columns = [{ name: "NH4", unit: "mg/l" }, { name: "DO (V)" }];
    expect(await list(`Plant;North\n${rows("NH4 [mg/l];DO (V)", ["1;2"])}`)).toEqual(columns);
    expect(await list(rows("tag;value", ["NH4 [mg/l];1", "DO (V);2", "DO (V);3"]))).toEqual(columns);
  });
});

describe("quality", () => {
  const qualitiesOf = async (codes, options = {}) =>
    (
      await read(
        rows(
          "tag;value;quality",
          codes.map((code) => `a;1;${code}`),
        ),
        undefined,
        options,
      )
    ).qualities;

  it("is read from an export of stored readings", async () => {
    const file = rows("sensor,value,quality", ["'=a,1,good", "'=a,2,uncertain", "'=a,-3,bad"], ",");
    const { values, qualities, remarks } = await read(file, { "=a": "-" });
    expect([values, qualities, remarks]).toEqual([[1, 2, -3], ["good", "uncertain", "bad"], ""]);
  });

  it("follows the convention that the codes show, or else asks", async () => {
    expect(await qualitiesOf([0, 64, 192])).toEqual(["bad", "uncertain", "good"]);
    expect(await qualitiesOf([0, "0x40000000", 2147483648])).toEqual(["good", "uncertain", "bad"]);
    await expect(qualitiesOf([0, 0])).rejects.toThrow(/line 2: .*--quality/);
    expect(await qualitiesOf([0], { quality: "opc-ua" })).toEqual(["good"]);
    expect(await qualitiesOf(["Bad"], { quality: "ignore" })).toEqual(["good"]);
  });

  it.each(["a;b;b quality;a.Status", "b;Quality;a;Quality"])("belongs to its own column in %s", async (header) => {
    const cells = header.startsWith("a") ? "1;2;Good;Bad" : "2;Good;1;Bad";
    expect((await read(rows(header, [cells]), { a: "-", b: "-" })).qualities).toEqual(["bad", "good"]);
  });
});
