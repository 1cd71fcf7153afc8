import type { FastifyInstance } from "fastify";
import { startConsole } from "../../dashboards/console/server.ts";
import type { ServiceContext } from "../context.ts";
import { addIncidentRoutes } from "./incident-routes.ts";
import { explainPort, LOOPBACK } from "./ports.ts";

export interface ConsoleSettings {
  /** Port 0 picks a free one. */
  port: number;
  /** Shows the store as a recording, and takes no actions. */
  readOnly?: boolean;
}

/** Gives the console's address. */
export async function serveConsole(context: ServiceContext, { port, readOnly }: ConsoleSettings): Promise<string> {
  const { plants, store, events, healthy } = context;
  const options = { host: LOOPBACK, port, plants, history: store.history, live: events, healthy, readOnly };
  const extend = (server: FastifyInstance): void => addIncidentRoutes(server, context);
  const web = await startConsole({ ...options, extend }).catch(explainPort(port, "--port"));
  context.onStop(() => web.close());
  return web.url;
}
