import { Deserializer, Serializer } from "node:v8";
import { Subject } from "rxjs";
import type { LogEntry } from "../../ingest/log.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import { carryOver, newPlantState, type PlantState, STATE_VERSION, watchPlant } from "../plant-twin.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import { fingerprintOf } from "./fingerprint.ts";

/** After this many milliseconds a batch ends early, so that its events are seen and other plants get their turn. */
const TURN = 100;

export type Beginning = "new" | "resumed" | "carried over";

export interface Progress {
  /** How many of the batch's entries were taken in: at least one. */
  taken: number;
  events: TwinEvent[];
  /** Only with events. A stretch without any can be worked through again unseen. */
  snapshot?: Snapshot;
}

/** A plant's twin that starts from a snapshot and is fed in batches. */
export class ResumableTwin {
  readonly beginning: Beginning;
  private readonly fingerprint: string;
  private readonly state: PlantState;
  private readonly entries = new Subject<LogEntry>();
  private readonly events: TwinEvent[] = [];
  private failure?: { error: unknown };

  constructor(model: PlantModel, snapshot?: Snapshot) {
    if (snapshot && snapshot.version > STATE_VERSION)
      throw new InputError(
        `The checkpoint of ${model.plant.name} was written by a newer sludgetwin: its format is ${snapshot.version}, and this one reads ${STATE_VERSION}. Upgrade sludgetwin.`,
      );
    this.fingerprint = fingerprintOf(model);
    if (!snapshot) [this.beginning, this.state] = ["new", newPlantState()];
    else if (snapshot.version === STATE_VERSION && snapshot.fingerprint === this.fingerprint)
      [this.beginning, this.state] = ["resumed", decode(snapshot.state)];
    else [this.beginning, this.state] = ["carried over", carryOver(decode(snapshot.state))];

    this.entries.pipe(watchPlant(model, this.state)).subscribe({
      next: (event) => this.events.push(event),
      error: (error) => {
        this.failure = { error };
      },
    });
  }

  advance(batch: LogEntry[]): Progress {
    const deadline = performance.now() + TURN;
    let taken = 0;
    do {
      this.entries.next(batch[taken++]);
      if (this.failure) throw this.failure.error;
    } while (taken < batch.length && performance.now() < deadline);

    const events = this.events.splice(0);
    if (events.length === 0) return { taken, events };
    const snapshot = { version: STATE_VERSION, fingerprint: this.fingerprint, state: encode(this.state) };
    return { taken, events, snapshot };
  }
}

// The structured clone format keeps every bit, also of NaN, -0 and typed arrays, and later Node versions read it.
function encode(state: PlantState): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(state);
  return serializer.releaseBuffer();
}

export function decode(bytes: Uint8Array): PlantState {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
