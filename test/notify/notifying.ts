import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { Registry } from "prom-client";
import { Subject } from "rxjs";
import { onTestFinished } from "vitest";
import { parseReceivers } from "../../src/alerts/notify/receiver-file.ts";
import { isoTime, MINUTE } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { startNotifiers } from "../../src/service/notify/notifiers.ts";
import { PACE } from "../../src/service/notify/pace.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";

export const CONSOLE = "https://twin.example.org";
const QUICK = { ...PACE, firstRetry: 10, longestRetry: 50, look: 5, behindWall: { quiet: 0, most: 0 } };
const plants = ["north", "south"].map((name) => ({ name, timezone: "Europe/Brussels", wait: 0 }));

/** Names a secret that `receiverFile` can find. */
export const hidden = (value) => ({ file: value });

export const receiverFile = (receivers) =>
  parseReceivers(new YamlFile("notify.yaml", JSON.stringify({ console: CONSOLE, receivers })), ({ file }) => file);

export function openStore() {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  const store = claimStore(folder);
  onTestFinished(() => {
    store.close();
    rmSync(folder, { recursive: true });
  });
  return store;
}

/** The notifiers on a real store, with the test in the twin's place. */
export function notifying(receivers, { store = openStore(), ...pace } = {}) {
  const [events, metrics, steps, logged] = [new Subject(), new Registry(), [], []];
  const log = pino({}, { write: (line) => logged.push(JSON.parse(line)) });
  const context = { plants, store, events, metrics, log, onStop: (step) => steps.unshift(step) };
  startNotifiers(context, receiverFile(receivers), { ...QUICK, ...pace });
  const stop = async () => {
    for (const step of steps.splice(0)) await step();
  };
  onTestFinished(stop);
  return {
    store,
    logged,
    stop,
    /** Gives the notifiers a turn before the next events. */
    async emit(...stored) {
      store.history.record("north", stored);
      for (const event of stored) events.next({ plant: "north", event });
      await new Promise((resolve) => setTimeout(resolve, 2));
    },
    async metric(name, receiver) {
      const { values } = await metrics.getSingleMetric(`sludgetwin_notify_${name}`).get();
      return values.find(({ labels }) => labels.receiver === receiver).value;
    },
  };
}

/** The events of one alert's life, as the twin gives them. Each is a minute after the one before. */
export function story(kind, subject, { start = Date.now(), severity = "warning", ...rest } = {}) {
  let minutes = 0;
  const time = () => isoTime(start + minutes++ * MINUTE);
  const about = { id: `north:${kind}:${subject}:${isoTime(start)}`, kind, subject, severity, message: "It is wrong." };
  const alarm = (change, state, more) => ({ type: "alarm", time: time(), ...about, change, state, ...more });
  const alert = (state, step, more) => [{ type: "alert", time: step.time, ...about, state, ...more }, step];
  return {
    id: about.id,
    alarm,
    fires: (more) =>
      alert("firing", alarm("raised", more?.shelved ? "shelved" : "unacknowledged"), { ...rest, ...more }),
    ends: (more) => alert("resolved", alarm("resolved", "returned"), { message: "It is over.", ...more }),
    advice: (advised) => ({
      type: "advice",
      time: time(),
      alert: about.id,
      advised,
      ammoniumLimit: 2,
      options: [
        { ...UNHARMED, action: "calamity-basin", basinHours: 10.43, actBy: isoTime(start + 90 * MINUTE) },
        { ...UNHARMED, action: "bypass", untreatedCod: 146.4, untreatedNitrogen: 3.83, daysToRecover: 0.5 },
        { ...UNHARMED, action: "none", peakAmmonium: 7.26, daysToRecover: null },
      ],
      assumptions: ["The load lasts 8 hours."],
    }),
  };
}

const UNHARMED = {
  peakAmmonium: 0.84,
  untreatedCod: 0,
  untreatedNitrogen: 0,
  daysToRecover: 0,
  basinHours: null,
  actBy: null,
};
