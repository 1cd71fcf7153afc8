import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { listColumns } from "../../src/ingest/files/recording.ts";
import { describeWithShared, sharedPath } from "../support/shared.ts";
import { readFiles } from "./scratch.ts";

const read = (path, units, options = {}) => readFiles([sharedPath(path)], units, options);

describeWithShared("files that others wrote", () => {
  it("WinCC: a row for each reading, with validity and a trailer", async () => {
    const { values, times, qualities, report } = await read("data/exports/wincc-rodtox.csv", { HMI_DO: "mg/l" });
    expect([times[0], values[0]]).toEqual(["2023-06-07T04:30:07Z", 9.970125]);
    expect([times[12], values[12]]).toEqual(["2023-06-08T04:44:20Z", 10.03964]);
    expect(qualities).toEqual(Array(13).fill("good"));
    expect(report).toMatchObject({ ignoredColumns: [], skipped: [{ count: 1, lines: [15] }] });
  });

  it("LabVIEW: seconds since a start that its header states", async () => {
    const { values, times, report } = await read("data/exports/labview-respirometer.txt", { DO: "mg/l", pH: "-" });
    expect([times[0], values[0], values[1]]).toEqual(["2014-01-09T09:12:56.016Z", 8.709185, 8.660769]);
    expect([times.at(-1), values.at(-2)]).toEqual(["2014-01-09T09:19:14.391Z", 0.453496]);
    expect(report).toMatchObject({ rows: 377, readings: 754, relativeTime: true });
  });

  it("a historian: the day first, and Bad cells", async () => {
    const path = "data/exports/historian-wide.txt";
    const { values, times, report } = await read(path, { TSS_line3: "mg/l", Cond_ns: "-", Flow_total: "m3/h" });
    expect([times[0], values[0], values[1]]).toEqual(["2013-01-01T00:05:00Z", 168.4570313, 6965.193848]);
    expect([times.at(-1), values.at(-2)]).toEqual(["2013-01-02T00:55:00Z", 90.8203125]);
    expect(report).toMatchObject({ rows: 299, emptyColumns: ["Cond_ns"], skipped: [{ count: 299 }] });
    expect(await listColumns(sharedPath(path), { timezone: "UTC" })).toHaveLength(48);
  });

  it("a respirometer: seconds that the header does not name", async () => {
    const { values, times } = await read(
      "data/respirograms/acetate-five-pulses.csv",
      { DO: "mg/l" },
      { timeUnit: "s" },
    );
    expect([values.length, values[1], times.at(-1)]).toEqual([10_500, 8.954335, "1970-01-01T02:54:59Z"]);
  });

  it("cases, benchmarks and references need no option and raise no remark", async () => {
    const paths = [
      ...readdirSync(sharedPath("cases"), { recursive: true })
        .map((name) => `cases/${name}`)
        .filter((path) => path.endsWith("/data.csv")),
      ...readdirSync(sharedPath("reference"))
        .map((name) => `reference/${name}`)
        .filter((path) => path.endsWith(".csv")),
      "data/tilburg/data.csv",
      "data/bsm1/influent-dry.csv",
    ];
    for (const path of paths) {
      const [header, ...lines] = readFileSync(sharedPath(path), "utf8").trim().split("\n");
      const name = header.split(",")[1];
      const { values, remarks } = await read(path, { [name]: "-" });
      const expected = lines
        .map((line) => line.split(",")[1])
        .filter(Boolean)
        .map(Number);
      expect([values.join(), remarks], path).toEqual([expected.join(), ""]);
    }
  });
});
