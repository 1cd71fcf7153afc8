import { type AddressInfo, isIPv6 } from "node:net";
import { type FastifyError, type FastifyInstance, fastify } from "fastify";
import type { Plant } from "../../plant/plant.ts";
import { addApi } from "./api.ts";
import type { EventSource } from "./event-stream.ts";
import { isOwnHost, SECURITY_HEADERS } from "./guards.ts";
import { addPage } from "./page-files.ts";
import { Refusal } from "./refusal.ts";

export interface ConsoleOptions extends EventSource {
  host: string;
  /** Zero takes a free one. */
  port: number;
  plants: Plant[];
  healthy(): boolean;
  /** What is shown is a recording: it takes no actions, and is never stale. */
  readOnly?: boolean;
  /** Adds further routes, which stand behind the same guards. */
  extend?(server: FastifyInstance): void;
}

export async function startConsole(options: ConsoleOptions): Promise<{ url: string; close(): Promise<void> }> {
  const { host, port, plants } = options;
  // Streams never end by themselves, so closing must end them.
  const server = fastify({ forceCloseConnections: true });

  server.addHook("onRequest", async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    // A supervisor may know this machine by any name, and learns only whether it is up.
    if (request.routeOptions.url === "/healthz" || isOwnHost(request.headers.host, host)) return;
    throw new Refusal(403, "The console does not answer to this host name. Use localhost or its IP address.");
  });
  server.setErrorHandler(({ statusCode = 500, message }: FastifyError, _, reply) =>
    reply.code(statusCode).send({ error: message }),
  );
  server.setNotFoundHandler((_, reply) => reply.code(404).send({ error: "There is nothing at this address." }));

  server.get("/healthz", (_, reply) => {
    const healthy = options.healthy();
    return reply.code(healthy ? 200 : 503).send({ healthy });
  });
  addApi(server, plants, options);
  server.get("/api/v1/session", () => ({ recording: options.readOnly ?? false }));
  options.extend?.(server);
  addPage(server);

  await server.listen({ host, port });
  const shown = ["0.0.0.0", "::"].includes(host) ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return { url: `http://${shown}:${(server.server.address() as AddressInfo).port}`, close: () => server.close() };
}
