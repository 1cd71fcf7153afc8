import { InfluxDB } from "influx";
import type { InfluxLogin } from "./influx-address.ts";

/** The client would otherwise set a failed server aside, on a timer that keeps the process alive. */
const NO_BACKOFF = { getDelay: () => 0, next: () => NO_BACKOFF, reset: () => NO_BACKOFF };

/** A client that tries each request once. `signal` ends those under way. */
export function influxClient(url: URL, login: InfluxLogin | undefined, signal?: AbortSignal): InfluxDB {
  const secure = url.protocol === "https:";
  return new InfluxDB({
    protocol: secure ? "https" : "http",
    host: url.hostname,
    port: Number(url.port || (secure ? 443 : 80)),
    // The client would otherwise try the login root.
    ...(login ?? { username: "", password: "" }),
    pool: { maxRetries: 0, backoff: NO_BACKOFF },
    options: { signal },
  });
}
