import { type AddressInfo, isIPv6 } from "node:net";
import { fastify } from "fastify";
import { addGuards } from "../../dashboards/console/guards.ts";
import { InputError } from "../../plant/input-error.ts";
import type { ServiceContext } from "../context.ts";
import type { ConsoleSettings } from "./console.ts";
import { explainHost, explainPort, isLoopback, LOOPBACK } from "./ports.ts";

/** `/healthz` and `/metrics` for a process without the console, behind the console's guards. Gives the address. */
export async function serveProbes(context: ServiceContext, settings: ConsoleSettings): Promise<string> {
  const { healthy, metrics, onStop } = context;
  const { port, host = LOOPBACK, publicUrls = [], users = [] } = settings;
  if (users.length === 0 && !isLoopback(host))
    throw new InputError(
      `--host ${host} opens /metrics to other machines, so it needs a login. Set SLUDGETWIN_VIEWERS to name:password.`,
    );
  const server = fastify({ forceCloseConnections: true });
  await addGuards(server, { host, publicUrls, users, readOnly: true });
  server.get("/healthz", (_, reply) => reply.code(healthy() ? 200 : 503).send({ healthy: healthy() }));
  server.get("/metrics", async (_, reply) => reply.type(metrics.contentType).send(await metrics.metrics()));
  await server.listen({ host, port }).catch(explainPort(port, "--port")).catch(explainHost(host, "--host"));
  onStop(() => server.close());
  return `http://${isIPv6(host) ? `[${host}]` : host}:${(server.server.address() as AddressInfo).port}`;
}
