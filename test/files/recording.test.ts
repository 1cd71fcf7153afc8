import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Command } from "commander";
import { describe, expect, it } from "vitest";
import { addReaderOptions, readerOptionsFrom } from "../../src/cli/reader-options.ts";
import { listColumns, openRecording } from "../../src/ingest/files/recording.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { folder, read, readFiles, save, withTimes, workbook } from "./scratch.ts";

const both = { a: "-", b: "-" };

describe("the report", () => {
  it("has nothing to remark on a clean file", async () => {
    const { report, remarks } = await read("time,a,b,c\n2026-03-02,1,,0\n2026-03-03,2,3,0\n", both);
    const span = { from: Date.UTC(2026, 2, 2), to: Date.UTC(2026, 2, 3) };
    expect(report).toMatchObject({ rows: 2, readings: 3, span, ignoredColumns: ["c"], relativeTime: false });
    expect(remarks).toBe("");
  });

  it("names what is missing", async () => {
    const { remarks } = await read("time,a,b,x\n2026-03-02,1,,0\n", { ...both, c: "-" });
    expect(remarks).toBe("No readings in the column for b.\nNo column for c. Not used: x.");
  });

  it("gives each skipped row its reason and line", async () => {
    const lines = [
      "time,a,note",
      '2026-03-01,1,"two ""quoted""',
      'lines"',
      '2026-03-02,2,"stray',
      "2026-03-03,3,5,",
      "time,a,note",
      '2026-03-04,4,12" pipe',
      "2026-03-04,4,",
      "2026-03-05,5",
    ];
    const { values, report } = await read(lines.join("\r\n"));
    expect(values).toEqual([1, 4]);
    expect(report.skipped.map(({ lines, reason }) => `${lines} ${reason}`)).toEqual([
      "4 its quotes do not pair up",
      "5 it has more cells than the header, as with decimal commas outside quotes",
      "6 it repeats the header",
      "9 the file ends in the middle of it",
      "8 it repeats another",
    ]);
  });

  it("keeps two values for one time, and says so", async () => {
    const { values, remarks } = await read(withTimes(["2026-03-02", "2026-03-02"]));
    expect(values).toEqual([0, 1]);
    expect(remarks).toMatch(/line 3 .*another value for the same time/);
  });
});

describe("a long file", () => {
  const seconds = Array.from({ length: 20_000 }, (_, i) => i);

  it("comes in batches, and keeps count of its lines across them", async () => {
    const file = save(`t_s,a,note\r\n${seconds.map((i) => `${i},1,${i % 5 ? "" : '"x\r\ny"'}\r\n`).join("")}End`);
    const { batches, report } = await openRecording([file], [{ name: "a", unit: parseUnit("-") }], { timezone: "UTC" });
    for await (const batch of batches) expect(batch.length).toBeLessThan(10_000);
    expect(report).toMatchObject({ readings: 20_000, skipped: [{ lines: [24_002] }] });
  });

  it("merges with another in the order of the wanted columns", async () => {
    const files = ["b", "a"].map((name) => save(`t_s,${name}\n${seconds.map((i) => `${i},1\n`).join("")}`));
    const { readings } = await readFiles(files, both);
    expect(readings.map(({ sensor }) => sensor).join("")).toBe("ab".repeat(20_000));
  });
});

it.skipIf(process.platform === "win32")("a pipe can be listed and then read, in any order of rows", async () => {
  const pipe = join(folder, "pipe");
  execFileSync("mkfifo", [pipe]);
  const written = writeFile(pipe, withTimes(["2026-03-03", "2026-03-02"]));
  expect(await listColumns(pipe, { timezone: "UTC" })).toEqual([{ name: "a" }]);
  expect((await readFiles([pipe], { a: "-" })).values).toEqual([1, 0]);
  await written;
});

describe("a workbook", () => {
  const sheet = (value) => [
    ["Date", "Time", "a"],
    [{ serial: 46083 }, { serial: 0.5 }, value],
  ];

  it("with data on several sheets needs one chosen", async () => {
    const file = workbook({ March: sheet(1.234), April: sheet(2) });
    await expect(read(file)).rejects.toThrow(/March, April.*--sheet/);
    expect(await read(file, undefined, { sheet: "march" })).toMatchObject({
      values: [1.234],
      times: ["2026-03-02T12:00:00Z"],
    });
    expect((await read(file, undefined, { sheet: "2" })).values).toEqual([2]);
  });

  it("with a far-off cell is refused", async () => {
    const rows = Object.assign(sheet(1), { 999999: Array(20).fill(0) });
    await expect(read(workbook({ Data: rows }))).rejects.toThrow(/limit for a workbook/);
  });
});

describe("bad input", () => {
  it.each([
    ["an empty file", "", /is empty/],
    ["a header alone", "time,a\n", /no rows of data/],
    ["no header", "2026-03-02,1\n2026-03-03,2\n", /line 1: the columns have no names/],
    ["no times", "n,a\n1,1\n", /--time-column/],
    ["other columns", "time,x\n2026-03-02,1\n", /none of a is among x/],
    ["no values", "time,a\n2026-03-02,Bad\n", /no readings .*line 2/],
    [
      "a second table",
      "time,a,b\n2026-03-02,1,2\n2026-03-03,1,2\ntime,b,a\n2026-03-04,2,1\n",
      /line 4: a header begins/,
    ],
    ["a time for each tag", "time,b,time,a\n2026-03-02,1,2026-03-03,2\n", /different times/],
    ["a compressed file", gzipSync("time,a"), /gunzip/],
    ["a binary file", Buffer.alloc(100), /not text/],
    ["a damaged workbook", workbook({ Data: [] }).subarray(0, 100), /damaged workbook/],
    ["a JSON array", '[{"time":0}]', /JSON array/],
    ["an endless line", `time,a\n${"1".repeat(1_100_000)}`, /line 2: .*limit/],
    ["too many columns", `time${",a".repeat(20_000)}\n`, /line 1: .*limit/],
  ])("such as %s is named", async (_, content, message) => {
    await expect(read(content)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
  });

  it("such as a wrong path is named", async () => {
    await expect(readFiles([join(folder, "none.csv")], both)).rejects.toThrow(/no such file/);
    await expect(readFiles([folder], both)).rejects.toThrow(/is a folder/);
  });
});

describe("the flags", () => {
  const optionsOf = (line) =>
    readerOptionsFrom(
      addReaderOptions(new Command()).parse(line.split(" "), { from: "user" }).opts(),
      "Europe/Brussels",
    );

  it("settle a file with names of its own", async () => {
    const flags =
      "--delimiter space --time-column n --time-unit h --sensor-column what --value-column x --start 2026-03-02T08:00";
    expect((await read("n  what  x\n1  a  5\n", undefined, optionsOf(flags))).times).toEqual(["2026-03-02T08:00:00Z"]);
  });

  it.each([
    "--timezone Mars",
    "--timezone BST",
    "--timezone ist",
    "--timezone local",
    "--start 02/03/2026",
    "--encoding morse",
    "--delimiter ab",
  ])("refuse %s", (line) => {
    expect(() => optionsOf(line)).toThrow(line.split(" ")[0]);
  });
});
