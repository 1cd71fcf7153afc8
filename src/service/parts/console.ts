import type { Backend } from "../../dashboards/console/backend.ts";
import type { User } from "../../dashboards/console/logins.ts";
import { startConsole } from "../../dashboards/console/server.ts";
import { Peaks } from "../../history/peaks.ts";
import { RecentReadings } from "../../history/readings.ts";
import { isSummarised, readSeries } from "../../history/series.ts";
import { InputError } from "../../plant/input-error.ts";
import { MINUTE } from "../../plant/time.ts";
import type { ServiceContext } from "../context.ts";
import { WhatIfQueue } from "../what-if-queue.ts";
import { addIncidentRoutes } from "./incident-routes.ts";
import { explainHost, explainPort, isLoopback, LOOPBACK } from "./ports.ts";

export interface ConsoleSettings {
  /** Port 0 picks a free one. */
  port: number;
  host?: string;
  /** Under which a proxy, or another name of the machine, offers the console. */
  publicUrls?: URL[];
  users?: User[];
  /** Older history is deleted. In milliseconds of plant time. */
  keep?: number;
  /** Shows the store as a recording, and takes no actions. */
  readOnly?: boolean;
}

/** Gives the console's address. */
export async function serveConsole(context: ServiceContext, settings: ConsoleSettings): Promise<string> {
  const { port, host = LOOPBACK, publicUrls = [], users = [], readOnly = false } = settings;
  const { healthy, metrics, log } = context;
  if (users.length === 0 && !isLoopback(host))
    throw new InputError(
      `--host ${host} opens the console to other machines, so it needs logins. Set SLUDGETWIN_OPERATORS or SLUDGETWIN_VIEWERS to name:password.`,
    );
  if (users.length === 0 && publicUrls.length > 0)
    log.warn("The console has no logins, so whoever passes the proxy is an operator.");
  if (!isLoopback(host) && !publicUrls.some(({ protocol }) => protocol === "https:"))
    log.warn("The console's passwords cross the network unencrypted. Put a proxy with TLS in front of it.");

  const web = await startConsole({
    ...{ host, port, publicUrls, users, readOnly, healthy, metrics, log },
    backend: backendOf(context, settings),
    extend: (server) => addIncidentRoutes(server, context),
  })
    .catch(explainPort(port, "--port"))
    .catch(explainHost(host, "--host"));
  context.onStop(() => web.close());
  return web.url;
}

function backendOf(context: ServiceContext, { keep = Number.POSITIVE_INFINITY, readOnly }: ConsoleSettings): Backend {
  const { models, plants, store, events, appended, act, log, onStop } = context;
  const peaks = new Peaks(store.sqlite);
  const forgetOld = (): void => {
    for (const { name } of Number.isFinite(keep) ? plants : [])
      peaks.forget(name, (store.history.newest(name) ?? 0) - keep);
  };
  // With a full disk, a chart that lacks its newest hours is better than none.
  const summarise = (): Promise<void> =>
    peaks
      .catchUp()
      .then(forgetOld)
      .catch((error) => log.warn({ err: error }, "The long charts cannot be brought up to date."));
  const summarising = setInterval(summarise, MINUTE);
  const questions = new WhatIfQueue(store.results, readOnly);
  onStop(() => {
    clearInterval(summarising);
    return Promise.all([peaks.stop(), questions.stop()]);
  });
  return {
    models,
    history: store.history,
    live: events,
    readings: new RecentReadings(store.sqlite, store.log),
    appended,
    async series(plant, query) {
      if (isSummarised(query)) await summarise();
      return readSeries(store.sqlite, plant, query);
    },
    act,
    whatIf: (model, change) => questions.ask(model.plant, change),
  };
}
