import { startConsole } from "../../dashboards/console/server.ts";
import type { ServiceContext } from "../context.ts";
import { explainPort, LOOPBACK } from "./ports.ts";

export interface ConsoleSettings {
  /** Port 0 picks a free one. */
  port: number;
}

/** Gives the console's address. */
export async function serveConsole(context: ServiceContext, { port }: ConsoleSettings): Promise<string> {
  const { plants, store, events, healthy } = context;
  const options = { host: LOOPBACK, port, plants, history: store.history, live: events, healthy };
  const web = await startConsole(options).catch(explainPort(port, "--port"));
  context.onStop(() => web.close());
  return web.url;
}
