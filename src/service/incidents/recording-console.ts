import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Logger } from "pino";
import { Registry } from "prom-client";
import { NEVER } from "rxjs";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../plant/input-error.ts";
import { serveConsole } from "../parts/console.ts";
import { claimStore, type Store } from "../store/data-folder.ts";

/** The console on a temporary store, with no intake, no twin and no notifier. */
export class RecordingConsole {
  readonly store: Store;
  private readonly folder = mkdtempSync(join(tmpdir(), "sludgetwin-replay-"));
  private readonly stops: (() => unknown)[] = [];

  constructor() {
    this.store = claimStore(this.folder);
    this.store.sqlite.execute("PRAGMA synchronous = OFF");
  }

  /** Gives its address. */
  serve(model: PlantModel, port: number, log: Logger): Promise<string> {
    return serveConsole(
      {
        models: [model],
        plants: [model.plant],
        store: this.store,
        events: NEVER,
        appended: NEVER,
        act: () => Promise.reject(new InputError("A recording takes no actions.")),
        healthy: () => true,
        metrics: new Registry(),
        log,
        onStop: (step) => this.stops.push(step),
      },
      { port, readOnly: true },
    );
  }

  async close(): Promise<void> {
    for (const stop of this.stops.splice(0).reverse()) await stop();
    this.store.close();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
