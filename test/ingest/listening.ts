import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pino } from "pino";
import { Registry } from "prom-client";
import { onTestFinished } from "vitest";
import { Topics } from "../../src/ingest/topics.ts";
import { takeMqtt } from "../../src/service/parts/mqtt.ts";
import { brief, plantOf } from "./decoder.ts";

/** The service's MQTT side alone. What it takes counts as stored at once, unless `hold` keeps its answer back. */
export async function listening(settings, { sensors = "do: { unit: mg/l }", hold } = {}) {
  const [taken, logged, steps, metrics] = [[], [], [], new Registry()];
  const log = pino({}, { write: (line) => logged.push(JSON.parse(line)) });
  const take = (item, done) => {
    taken.push(item);
    (hold ?? setImmediate)(done);
  };
  const stop = () => Promise.all(steps.splice(0).map((step) => step()));
  onTestFinished(stop);
  const context = { log, metrics, onStop: (step) => steps.push(step) };
  const { url } = await takeMqtt(context, new Topics([plantOf(sensors)]), { take }, { mqttPort: 0, ...settings });
  return { url, taken, logged, metrics, stop, seen: () => brief(taken) };
}

/** A new self-signed certificate for 127.0.0.1, which is also its own authority. */
export function certificate(path) {
  const [certFile, keyFile] = [`${path}.crt`, `${path}.key`];
  const words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -addext subjectAltName=IP:127.0.0.1";
  const subject = `/CN=${path.split("/").at(-1)}`;
  execFileSync("openssl", [...words.split(" "), "-subj", subject, "-out", certFile, "-keyout", keyFile], {
    stdio: "ignore",
  });
  return { certFile, keyFile, cert: readFileSync(certFile), key: readFileSync(keyFile) };
}
