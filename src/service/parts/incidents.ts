import type { ServiceContext } from "../context.ts";
import { IncidentKeeper } from "../incidents/keeper.ts";
import { pack } from "../incidents/plant-files.ts";

/** Groups each plant's alerts into incidents, and keeps what it takes to replay them. */
export async function keepIncidents({ plants, store, events, log, onStop }: ServiceContext): Promise<void> {
  const stopping = new AbortController();
  const failed = (plant: string) => (error: unknown) => {
    if (!stopping.signal.aborted)
      log.error({ plant, err: error }, "Incidents could not be stored, and will be tried again.");
  };
  const kept = new Map<string, { keeper: IncidentKeeper; update: Chore }>();
  const chores: Chore[] = [];
  onStop(async () => {
    stopping.abort();
    await Promise.all(chores.map((chore) => chore.done));
  });

  for (const { name, file } of plants) {
    const keeper = new IncidentKeeper(store, name);
    await keeper.begin(pack(file));
    // Copying days of the log takes a while, and must not make the keeper miss a checkpoint.
    const copy = new Chore(() => keeper.copyLog(stopping.signal).catch(failed(name)));
    const update = new Chore(() => keeper.update().then(() => copy.request(), failed(name)));
    chores.push(copy, update);
    kept.set(name, { keeper, update });
    copy.request();
  }
  events.subscribe(({ plant, event }) => {
    const each = kept.get(plant);
    if (!stopping.signal.aborted && each?.keeper.concerns(event)) each.update.request();
  });
}

/** Work that is done once for all the requests that come before it starts, and never twice at a time. */
class Chore {
  done: Promise<void> = Promise.resolve();
  private readonly work: () => Promise<void>;
  private waiting = false;

  constructor(work: () => Promise<void>) {
    this.work = work;
  }

  request(): void {
    if (this.waiting) return;
    this.waiting = true;
    this.done = this.done.then(() => {
      this.waiting = false;
      return this.work();
    });
  }
}
