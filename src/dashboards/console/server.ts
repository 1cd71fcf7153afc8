import { type AddressInfo, isIPv6 } from "node:net";
import { type FastifyError, type FastifyInstance, type FastifyReply, fastify } from "fastify";
import type { Logger } from "pino";
import type { Registry } from "prom-client";
import { InputError } from "../../plant/input-error.ts";
import { addApi } from "./api.ts";
import type { Backend } from "./backend.ts";
import { type Access, addGuards } from "./guards.ts";
import { MAX_BODY_BYTES, parseBody, REQUEST_PATIENCE } from "./limits.ts";
import { addPage } from "./page-files.ts";
import { Refusal } from "./refusal.ts";

export interface ConsoleOptions extends Access {
  /** Zero takes a free one. */
  port: number;
  backend: Backend;
  healthy(): boolean;
  metrics: Registry;
  log: Logger;
  /** Adds further routes, which stand behind the same guards. */
  extend(server: FastifyInstance): void;
}

const REWORDED: Record<string, string> = {
  FST_ERR_CTP_BODY_TOO_LARGE: `The body may hold at most ${MAX_BODY_BYTES} bytes.`,
  FST_ERR_CTP_INVALID_MEDIA_TYPE: "Send the body as JSON, with Content-Type: application/json.",
};

export async function startConsole(options: ConsoleOptions): Promise<{ url: string; close(): Promise<void> }> {
  const { host, port, publicUrls, metrics, log } = options;
  const server = fastify({
    // Streams never end by themselves, so closing must end them.
    forceCloseConnections: true,
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_PATIENCE,
    // Only a proxy on this machine is believed about its clients' addresses.
    trustProxy: publicUrls.length > 0 && "loopback",
    frameworkErrors: (_error, _request, reply: FastifyReply) =>
      reply.code(400).send({ error: "The address cannot be read. Write a % in it as %25." }),
    routerOptions: { maxParamLength: 1000 },
  });

  await addGuards(server, options);
  // A foreign page can post a form or plain text unasked, but no JSON.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser("application/json", { parseAs: "string" }, async (_: unknown, text: string) =>
    parseBody(text),
  );
  server.setErrorHandler((error: FastifyError, request, reply) => {
    const status = error instanceof InputError ? 422 : (error.statusCode ?? 500);
    if (status < 500 || error instanceof Refusal)
      return reply.code(status).send({ error: REWORDED[error.code] ?? error.message });
    log.error({ err: error, route: request.routeOptions.url }, "A request to the console failed.");
    return reply.code(500).send({ error: "The request failed. The service's log has the cause." });
  });
  server.setNotFoundHandler((_, reply) => reply.code(404).send({ error: "There is nothing at this address." }));

  server.get("/healthz", (_, reply) => {
    const healthy = options.healthy();
    return reply.code(healthy ? 200 : 503).send({ healthy });
  });
  server.get("/metrics", async (_, reply) => reply.type(metrics.contentType).send(await metrics.metrics()));
  addApi(server, options.backend);
  options.extend(server);
  addPage(server);

  await server.listen({ host, port });
  const shown = ["0.0.0.0", "::"].includes(host) ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return { url: `http://${shown}:${(server.server.address() as AddressInfo).port}`, close: () => server.close() };
}
