import { execFile, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePort } from "../support/free-port.ts";

const SCRIPT = fileURLToPath(new URL("../../deploy/servers.sh", import.meta.url));
const PORTS = ["MOSQUITTO_PORT", "KAFKA_PORT", "KAFKA_CONTROLLER_PORT", "INFLUXDB_PORT", "INFLUXDB_BACKUP_PORT"];

export const serversAreInstalled = () => spawnSync(SCRIPT, ["installed"]).status === 0;

/** Mosquitto, Kafka and InfluxDB in a folder and on ports of their own. None runs yet. */
export async function realServers() {
  const folder = join(tmpdir(), `sludgetwin-servers-${randomUUID()}`);
  const env = { ...process.env, SERVERS_DIR: folder };
  for (const name of PORTS) env[name] = String(await freePort());
  const script = (...args) => promisify(execFile)(SCRIPT, args, { env });
  return {
    kafka: `127.0.0.1:${env.KAFKA_PORT}`,
    kafkaController: `127.0.0.1:${env.KAFKA_CONTROLLER_PORT}`,
    mqtt: `mqtt://127.0.0.1:${env.MOSQUITTO_PORT}`,
    influx: `http://127.0.0.1:${env.INFLUXDB_PORT}`,
    start: (...names) => script("start", ...names),
    stop: (...names) => script("stop", ...names),
    configureKafka(properties) {
      mkdirSync(join(folder, "kafka"), { recursive: true });
      writeFileSync(join(folder, "kafka/more.properties"), properties);
    },
    async remove() {
      await script("stop");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
