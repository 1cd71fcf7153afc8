import { beforeAll, expect, it } from "vitest";
import { HOUR } from "../../src/plant/time.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { ditchReadings, ditchText, START } from "./ditch.ts";
import { csvRow, eventually, jsonLines, startRun } from "./running.ts";
import { good, storedReadings } from "./stored.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());
const readings = ditchReadings(30);
const until = (hours) => readings.filter(({ time }) => time <= START + hours * HOUR);
const alertsIn = (events) => events.filter(({ type, subject }) => type === "alert" && subject === "no3");
const sendAll = (run, name, some) => Promise.all(some.map((reading) => run.send(name, reading)));
let replayed = [];

beforeAll(async () => {
  const file = write("readings.csv", ["time,sensor,value,quality", ...readings.map(csvRow), ""].join("\n"));
  replayed = jsonLines((await sludgetwin("replay", plant, file, "--json")).stdout);
  expect(alertsIn(replayed).map(({ state }) => state)).toEqual(["firing", "resolved"]);
});

it("gives each of two plants the same events through MQTT as through replay", async () => {
  const run = await startRun([plant, write("other.yaml", ditchText("other"))], path("same"));
  await Promise.all([sendAll(run, "ditch", readings), sendAll(run, "other", readings)]);
  await eventually(() => expect(run.printed().length).toBeGreaterThanOrEqual(2 * replayed.length));

  expect(await run.stored("ditch")).toEqual(replayed);
  expect(await run.stop("SIGTERM")).toBe(0);
  for (const name of ["ditch", "other"])
    expect(run.printed().filter((event) => event.plant === name)).toEqual(
      replayed.map((event) => ({ ...event, id: event.id?.replace("ditch", name), plant: name })),
    );
});

it("loses no acknowledged reading to SIGKILL, repeats no alert, and ends with the same events", async () => {
  const data = path("killed");
  const first = await startRun([plant], data);
  const early = until(12);
  await sendAll(first, "ditch", early);
  await eventually(() => expect(alertsIn(first.printed())).toHaveLength(1));

  const acknowledged = [...early];
  await new Promise((killed) => {
    for (const reading of readings.slice(early.length))
      first.send("ditch", reading).then(
        () => acknowledged.push(reading) === early.length + 100 && killed(first.stop("SIGKILL")),
        () => {},
      );
  });
  const survivors = new Set(storedReadings(data).map(csvRow));
  expect(acknowledged.map(csvRow).filter((row) => !survivors.has(row))).toEqual([]);

  // A publisher that is unsure sends some again.
  const second = await startRun([plant], data);
  await sendAll(second, "ditch", readings.slice(acknowledged.length - 50));
  await eventually(async () =>
    expect((await second.get("/api/v1/plants")).plants[0].newest).toBe(replayed.at(-1).time),
  );

  expect(await second.stored("ditch")).toEqual(replayed);
  expect(storedReadings(data)).toEqual(good(readings));
  expect(await second.stop("SIGINT")).toBe(0);
  expect(alertsIn([...first.printed(), ...second.printed()]).filter(({ state }) => state === "firing")).toHaveLength(1);
});

it("keeps an open alert when the plant file changes, and resolves it once", async () => {
  const data = path("changed");
  const first = await startRun([plant], data);
  await sendAll(first, "ditch", until(12));
  await eventually(() => expect(alertsIn(first.printed())).toHaveLength(1));
  await first.stop("SIGTERM");

  const second = await startRun([write("changed.yaml", ditchText().replace("4.2 l", "4.3 l"))], data);
  expect(second.logged()[0].msg).toMatch(/has changed/);
  await sendAll(second, "ditch", until(25).slice(until(12).length));
  await eventually(() => expect(Date.parse(second.printed().at(-1)?.time)).toBeGreaterThan(START + 24 * HOUR));

  const course = alertsIn(await second.stored("ditch")).filter(
    ({ subject }) => subject === alertsIn(replayed)[0].subject,
  );
  expect(course.map(({ id }) => id)).toEqual(alertsIn(replayed).map(({ id }) => id));
  expect(Date.parse(course[1].time)).toBeGreaterThan(START + 22 * HOUR);
  expect(course.map(({ state }) => state)).toEqual(["firing", "resolved"]);
});
