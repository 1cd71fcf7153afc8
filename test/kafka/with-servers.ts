import { describe, expect, it } from "vitest";
import { serversAreInstalled } from "./servers.ts";

export function describeWithServers(name, body) {
  const missing = "the servers are not installed. Run deploy/servers.sh install";
  if (serversAreInstalled()) describe(name, body);
  else if (process.env.CI) it(name, () => expect.fail(missing));
  else it.skip(`${name} (skipped: ${missing})`, () => {});
}
