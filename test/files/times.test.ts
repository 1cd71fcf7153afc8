import fc from "fast-check";
import { DateTime } from "luxon";
import { describe, expect, it } from "vitest";
import { LocalTime } from "../../src/ingest/files/local-time.ts";
import { parseDate, splitTimestamp } from "../../src/ingest/files/timestamps.ts";
import { HOUR } from "../../src/plant/time.ts";
import { read, readFiles, save, withTimes } from "./scratch.ts";

const timesOf = async (times, options = {}, name = "time") =>
  (await read(withTimes(times, name), undefined, options)).times;
const brussels = { timezone: "Europe/Brussels" };

describe("the time parser", () => {
  const seconds = fc.integer({ min: Date.UTC(1971, 0) / 1000, max: Date.UTC(2069, 0) / 1000 });

  it.each([
    ["yyyy-MM-dd'T'HH:mm:ss", "dmy"],
    ["yyyy/M/d H:mm:ss.SSS", "mdy"],
    ["yyyyMMdd'T'HHmmss", "dmy"],
    ["yy-MM-dd HH.mm.ss", "ymd"],
    ["d.M.yy H:mm:ss", "dmy"],
    ["M/d/yyyy, h:mm:ss a", "mdy"],
    ["dd-MMM-yy hh:mm:ssa", "mdy"],
    ["EEE, d MMMM yyyy HH:mm:ss", "ymd"],
    ["MMM d, yyyy h:mm:ss a", "dmy"],
  ])("reads back any time written as %s", (format, order) => {
    fc.assert(
      fc.property(seconds, (second) => {
        const { date, clock } = splitTimestamp(
          DateTime.fromSeconds(second, { zone: "UTC", locale: "en" }).toFormat(format),
        );
        expect(parseDate(date, order) + clock).toBe(second * 1000);
      }),
      { seed: 4 },
    );
  });

  it("finds any instant among those that its wall clock may mean", () => {
    const zones = fc.constantFrom(
      "Europe/Brussels",
      "America/New_York",
      "Australia/Lord_Howe",
      "Asia/Kolkata",
      "UTC-3",
    );
    const changes = fc.constantFrom("2026-03-08", "2026-03-29", "2026-04-04", "2026-10-03", "2026-10-25", "2026-11-01");
    fc.assert(
      fc.property(zones, changes, fc.nat(24 * HOUR), (zone, day, after) => {
        const instant = Date.parse(day) + after;
        const wall = DateTime.fromMillis(instant, { zone }).setZone("UTC", { keepLocalTime: true }).toMillis();
        expect(new LocalTime(zone).instantsOf(wall)).toContain(instant);
      }),
      { seed: 5, numRuns: 500 },
    );
  });

  it.each([
    ["2026-03-02T24:00", "2026-03-03T00:00:00Z"],
    ["2026-03-02 12:00 AM", "2026-03-02T00:00:00Z"],
    ["2026-03-02 05:30:00,25+0530", "2026-03-02T00:00:00.250Z"],
    ["2026-07-02 02:00 CEST", "2026-07-02T00:00:00Z"],
    ["2 mrt 2026 8:00", "2026-03-02T08:00:00Z"],
    ["20260302", "2026-03-02T00:00:00Z"],
    ["1772409600000000000", "2026-03-02T00:00:00Z"],
  ])("reads %s", async (text, expected) => {
    expect(await timesOf([text])).toEqual([expected]);
  });

  it("skips impossible times instead of rolling them over", async () => {
    const { report, values } = await read(
      withTimes(["2026-02-28 10:00", "2026-02-30 10:00", "2026-03-01 25:00", "soon"]),
    );
    expect(values).toEqual([0]);
    expect(report.skipped).toMatchObject([{ about: "row", count: 3, lines: [3, 4, 5] }]);
  });
});

describe("the order of day and month", () => {
  it("is asked for where the dates allow both", async () => {
    const dates = ["01/02/2026", "01/03/2026", "01/04/2026"];
    await expect(timesOf(dates)).rejects.toThrow(/line 2: .*"01\/02\/2026".*--date-order dmy or --date-order mdy/);
    expect((await timesOf(dates, { dateOrder: "dmy" }))[1]).toBe("2026-03-01T00:00:00Z");
    expect((await timesOf(dates, { dateOrder: "mdy" }))[1]).toBe("2026-01-03T00:00:00Z");
  });

  it("is settled by a late date, by points, or by rows that run through midnight", async () => {
    expect((await timesOf(["01/02/2026", "01/13/2026"]))[0]).toBe("2026-01-02T00:00:00Z");
    expect((await timesOf(["01.02.2026"]))[0]).toBe("2026-02-01T00:00:00Z");
    const { times, remarks } = await read(withTimes(["26/03/02 22:00", "26/03/02 23:00", "26/03/03 00:00"]));
    expect([times[2], remarks]).toEqual(["2026-03-03T00:00:00Z", ""]);
    expect((await read(withTimes(["3/2/26 22:00", "3/2/26 23:00", "3/3/26 0:00"]))).remarks).toMatch(/month first/);
  });

  it("must not change within a file", async () => {
    await expect(timesOf(["13/01/2026", "01/14/2026"])).rejects.toThrow(/line 3: .* month first, but .* line 2/);
  });
});

describe("local time", () => {
  it("goes twice through the repeated hour", async () => {
    const walls = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map((clock) => `2026-10-25 ${clock}`);
    const clocks = (await timesOf(walls, brussels)).map((time) => time.slice(11, 16));
    expect(clocks).toEqual(["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"]);
  });

  it("skips a time that never was, and names the likely cause", async () => {
    const walls = ["01:30", "02:30", "03:30"].map((clock) => `2026-03-29 ${clock}`);
    expect((await read(withTimes(walls), undefined, brussels)).remarks).toMatch(/line 3 .*skipped a row.*--timezone/);
    expect(await timesOf(walls, { timezone: "UTC+1" })).toHaveLength(3);
  });

  it("gives way to UTC in the header", async () => {
    expect(await timesOf(["2026-07-01 12:00"], brussels, "Time (UTC)")).toEqual(["2026-07-01T12:00:00Z"]);
    expect(await timesOf(["2026-07-01 12:00"], brussels, "Time (CET)")).toEqual(["2026-07-01T10:00:00Z"]);
  });
});

describe("time since the start", () => {
  const start = Date.UTC(2026, 2, 2, 8);

  it("counts from the option, else from the file's own start, else from 0", async () => {
    const stated = `Start time;2026-01-05 09:00\n${withTimes([0, 1.5], "Time (h)")}`;
    expect((await read(stated, undefined, { start })).times[1]).toBe("2026-03-02T09:30:00Z");
    expect((await read(stated, undefined, brussels)).times[1]).toBe("2026-01-05T09:30:00Z");
    const { times, report } = await read(withTimes([0, 0.010416666], "t_d"));
    expect([times[1], report.relativeTime, report.start]).toEqual(["1970-01-01T00:15:00Z", true, undefined]);
  });

  it("needs a unit", async () => {
    await expect(timesOf([0, 60])).rejects.toThrow(/line 2: .*--time-unit/);
    expect((await timesOf([0, 60], { timeUnit: "s", start }))[1]).toBe("2026-03-02T08:01:00Z");
  });

  it("may be written as on a clock", async () => {
    expect((await timesOf(["0:00:00", "25:30:00"], { start }))[1]).toBe("2026-03-03T09:30:00Z");
    expect(await timesOf(["23:00", "23:30", "00:00"], { start })).toContain("2026-03-03T00:00:00Z");
  });

  it("is not merged with dates unless the start is known", async () => {
    const files = [withTimes([0], "t_s"), withTimes(["2026-03-02"])].map(save);
    await expect(readFiles(files, { a: "-" })).rejects.toThrow(/--start/);
  });
});

describe("a stray time", () => {
  it.each([
    ["2062-03-02 10:01", "after"],
    ["1970-01-01 00:00", "before"],
  ])("such as %s is skipped", async (stray, side) => {
    const { values, remarks } = await read(withTimes(["2026-03-02 10:00", stray, "2026-03-02 10:02"]));
    expect(values).toEqual([0, 2]);
    expect(remarks).toMatch(new RegExp(`line 3 .*more than a year ${side}`));
  });

  it("is not a second campaign", async () => {
    expect(await timesOf(["2024-03-02", "2024-03-03", "2026-03-02", "2026-03-03"])).toHaveLength(4);
  });
});
