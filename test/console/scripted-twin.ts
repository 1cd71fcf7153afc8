import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { Registry } from "prom-client";
import { Subject } from "rxjs";
import { onTestFinished } from "vitest";
import { advanceClock } from "../../src/ingest/clock.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { isoTime, MINUTE } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { serveConsole } from "../../src/service/parts/console.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";

export const at = (minutes) => Date.parse("2026-03-02T00:00:00Z") + minutes * MINUTE;
export const minute = (count) => isoTime(at(count));
export const reading = (minutes, value, sensor = "nh4") => ({ sensor, time: at(minutes), value, quality: "good" });

const respirometer = {
  volume: "10 l",
  oxygen: "vessel",
  calibration: { dose: "14 ml", COD: "20 g/l", ammonium: "2 g/l" },
  sample: { dose: "500 ml" },
};

function model(name, timezone, sensor, hasRespirometer = false) {
  const settings = {
    name,
    timezone,
    tanks: [
      { name: "anoxic", volume: "100 m3" },
      { name: "tank", volume: "200 m3", aeration: { kLa: "100 1/d" } },
    ],
    recycles: [{ from: "tank", to: "anoxic", flow: "50 m3/h" }],
    settler: { return: "400 m3/d", sludgeAge: "15 d" },
    influent: { flow: "q", COD: "400 mg/l", TKN: "40 mg/l" },
    sensors: { [sensor]: { measures: "tank.S_NH", unit: "mg/l" }, q: { unit: "m3/h" }, gate: { unit: "-" } },
    limits: { "effluent.S_NH": "0.004 g/l" },
    protection: { calamityBasin: "100 m3", bypass: "true", toBasin: "gate" },
  };
  if (hasRespirometer)
    Object.assign(settings, { respirometer, sensors: { ...settings.sensors, vessel: { unit: "mg/l" } } });
  return new PlantModel(parsePlant(new YamlFile(`${name}.yaml`, JSON.stringify(settings))));
}

const models = [model("north", "Asia/Tokyo", "<script>", true), model("south", "UTC", "nh4")];

/** The console on a real store, for one test. The test says what the twin would. */
export async function scriptedTwin(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  const store = claimStore(folder);
  const [live, appended, stops] = [new Subject(), new Subject(), []];
  const twin = { healthy: true, actions: [], live, appended, store, metrics: new Registry() };
  const context = {
    ...{ models, plants: models.map(({ plant }) => plant), store, events: live, appended, metrics: twin.metrics },
    act: async (plant, action) => void twin.actions.push({ plant, ...action }),
    healthy: () => twin.healthy,
    log: pino({ level: "silent" }),
    onStop: (step) => stops.unshift(step),
  };
  const stop = async () => {
    for (const step of stops.splice(0)) await step();
  };
  onTestFinished(async () => {
    await stop();
    store.close();
    rmSync(folder, { recursive: true });
  });
  const url = await serveConsole(context, { port: 0, ...settings });
  return Object.assign(twin, {
    url,
    stop,
    restart: () => serveConsole(context, { ...settings, port: Number(new URL(url).port) }),
    get: async (path) => (await fetch(`${url}/api/v1/${path}`)).json(),
    post: (path, body, headers = {}) =>
      fetch(`${url}/api/v1/${path}`, {
        method: "POST",
        headers: { "content-type": "application/json", ...headers },
        body: typeof body === "string" ? body : JSON.stringify(body),
      }),
    emit(plant, ...events) {
      store.sqlite.atomically(() => store.history.record(plant, events));
      for (const event of events) live.next({ plant, event });
    },
    append(plant, ...entries) {
      store.log.atomically(() => {
        const clock = store.log.clock(plant);
        for (const entry of entries) if (store.log.append(plant, entry)) advanceClock(clock, entry);
        store.log.saveClock(plant, clock);
      });
      appended.next(plant);
    },
  });
}
