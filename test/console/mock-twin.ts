import { Subject } from "rxjs";
import { onTestFinished } from "vitest";
import { startConsole } from "../../src/dashboards/console/server.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { isoTime, MINUTE } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";

export const minute = (count) => isoTime(Date.parse("2026-03-02T00:00:00Z") + count * MINUTE);

const plant = (name, timezone, sensor) =>
  parsePlant(
    new YamlFile(
      `${name}.yaml`,
      JSON.stringify({
        name,
        timezone,
        tanks: [{ name: "tank", volume: "1 m3" }],
        sensors: { [sensor]: { measures: "tank.S_NH", unit: "mg/l" } },
      }),
    ),
  );

/** A console for one test, on a history in memory that the test writes. */
export async function mockTwin() {
  const stored = { north: [], south: [] };
  const live = new Subject();
  const twin = { healthy: true, rejections: [], live };
  const history = {
    events: (name, { from = -Infinity, to = Infinity, types, limit = Infinity }) =>
      stored[name]
        .filter(({ at, event }) => from <= at && at <= to && (!types || types.includes(event.type)))
        .slice(-limit)
        .map(({ event }) => event),
    newest: (name) => stored[name].at(-1)?.at,
    rejections: () => twin.rejections,
  };
  const plants = [plant("north", "Asia/Tokyo", "<script>"), plant("south", "UTC", "nh4")];
  const options = { host: "127.0.0.1", plants, history, live, healthy: () => twin.healthy };
  let server = await startConsole({ ...options, port: 0 });
  onTestFinished(() => server.close());
  return Object.assign(twin, {
    url: server.url,
    stop: () => server.close(),
    async restart() {
      server = await startConsole({ ...options, port: Number(new URL(server.url).port) });
    },
    emit(name, ...events) {
      for (const event of events) {
        stored[name].push({ at: Date.parse(event.time), event });
        live.next({ plant: name, event });
      }
    },
  });
}
