import { Intake } from "../ingest/intake.ts";
import type { ServiceContext } from "./context.ts";
import { Fleet } from "./workers/fleet.ts";

/** What a pipeline is built on. */
export type Ground = Pick<ServiceContext, "models" | "plants" | "store" | "metrics" | "log" | "onStop">;

/** From readings to stored events: intake -> log -> twins -> store. */
export interface Pipeline extends Pick<ServiceContext, "events" | "appended" | "healthy"> {
  intake: Pick<Intake, "take" | "act">;
  /** Nothing flows before this, so that those who listen can subscribe first. */
  start(): void;
}

/** All in this process, with the log in the store. */
export async function embeddedPipeline({ plants, store, metrics, log, onStop }: Ground): Promise<Pipeline> {
  const twins = new Fleet({ reader: store.log, results: store.results, metrics, log });
  onStop(() => twins.stop());
  for (const plant of plants) twins.add(plant);
  await twins.open();

  const intake = new Intake({ plants, writer: store.log, refusals: store.history, log });
  onStop(() => intake.stop());

  return {
    intake,
    events: twins.events,
    appended: intake.appended,
    healthy: () => intake.storing,
    start() {
      intake.start();
      intake.appended.subscribe((plant) => twins.wake(plant));
      for (const { name } of plants) twins.wake(name);
    },
  };
}
