import type { Logger } from "pino";
import { Registry } from "prom-client";
import { NEVER } from "rxjs";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../plant/input-error.ts";
import type { ServiceContext } from "../context.ts";
import { serveConsole } from "../parts/console.ts";
import type { Store } from "../store/data-folder.ts";

/** The console on a store of its own, with no intake, no twin and no notifier. */
export async function serveRecording(
  store: Store,
  model: PlantModel,
  port: number,
  log: Logger,
): Promise<{ url: string; stop(): Promise<void> }> {
  const stops: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    for (const step of stops.splice(0).reverse()) await step();
  };
  const context: ServiceContext = {
    models: [model],
    plants: [model.plant],
    store,
    events: NEVER,
    appended: NEVER,
    act: () => Promise.reject(new InputError("A recording takes no actions.")),
    healthy: () => true,
    metrics: new Registry(),
    log,
    onStop: (step) => stops.push(step),
  };
  try {
    return { url: await serveConsole(context, { port, readOnly: true }), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
