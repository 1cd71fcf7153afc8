import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { CannotRun } from "./cannot-run.ts";

/** A real Mosquitto on a free loopback port, which queues without limit. */
export async function startMosquitto(folder: string): Promise<{ url: string; stop(): void }> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const config = join(folder, "mosquitto.conf");
  const settings = [
    "allow_anonymous true",
    "max_queued_messages 0",

    "set_tcp_nodelay true",
  ];
  writeFileSync(config, `listener ${port} 127.0.0.1\n${settings.join("\n")}\n`);
  const env = { PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
  const child = spawn("mosquitto", ["-c", config], { env, stdio: ["ignore", "ignore", "pipe"] });
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (text) => / running/.test(text) && resolve(undefined));
    for (const end of ["error", "exit"]) child.on(end, () => reject(new CannotRun("it needs mosquitto.")));
  });
  return { url: `mqtt://127.0.0.1:${port}`, stop: () => child.kill() };
}
