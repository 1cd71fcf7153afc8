import { Deserializer, Serializer } from "node:v8";
import { Subject } from "rxjs";
import { isAction, isTick, type LogEntry } from "../../ingest/log.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import { STEP } from "../../twin/align.ts";
import { carryOver, newPlantState, type PlantState, STATE_VERSION, watchPlant } from "../plant-twin.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { isRepeat, type Remembered } from "./repeats.ts";

/** After this many milliseconds a batch ends early, so that its events are seen and other plants get their turn. */
const TURN = 100;
/** A silent plant gives no events, and its log could never be cut if it gave no snapshot either. */
const LONGEST_UNSAVED = HOUR;

export type Beginning = "new" | "resumed" | "carried over" | "damaged";

export interface Progress {
  /** How many of the batch's entries were taken in: at least one. */
  taken: number;
  events: TwinEvent[];
  /** For each event, the place in the batch of the entry that brought it about. */
  causes: number[];
  /** Always with events, and now and then without. A stretch without any can be worked through again unseen. */
  snapshot?: Snapshot;
}

type State = PlantState & { remembered?: Remembered };

/** A plant's twin that starts from a snapshot and is fed in batches. */
export class ResumableTwin {
  readonly beginning: Beginning;
  private readonly model: PlantModel;
  private readonly fingerprint: string;
  /** Packed at rest. */
  private held: State | Uint8Array;
  private readonly events: TwinEvent[] = [];
  /** Undefined at rest. */
  private entries?: Subject<LogEntry>;
  private savedAt: number;
  private failure?: { error: unknown };

  /** `logRepeats` says that the log may hold a reading more than once. */
  constructor(model: PlantModel, snapshot?: Snapshot, logRepeats = false) {
    if (snapshot && snapshot.version > STATE_VERSION)
      throw new InputError(
        `The checkpoint of ${model.plant.name} was written by a newer sludgetwin: its format is ${snapshot.version}, and this one reads ${STATE_VERSION}. Upgrade sludgetwin.`,
      );
    this.model = model;
    this.fingerprint = fingerprintOf(model);
    const stored: State | undefined = snapshot && decodeIfWhole(snapshot.state);
    if (!stored) [this.beginning, this.held] = [snapshot ? "damaged" : "new", newPlantState()];
    else if (snapshot?.version === STATE_VERSION && snapshot.fingerprint === this.fingerprint)
      [this.beginning, this.held] = ["resumed", stored];
    else [this.beginning, this.held] = ["carried over", carryOver(stored)];

    if (logRepeats) this.state.remembered = stored?.remembered ?? new Map();
    else delete this.state.remembered;
    this.savedAt = this.now;
    this.entries = this.connect();
  }

  advance(batch: LogEntry[]): Progress {
    this.entries ??= this.connect();
    const deadline = performance.now() + TURN;
    const causes: number[] = [];
    let taken = 0;
    do {
      if (!this.repeats(batch[taken])) this.entries.next(batch[taken]);
      if (this.failure) throw this.failure.error;
      while (causes.length < this.events.length) causes.push(taken);
    } while (++taken < batch.length && performance.now() < deadline);

    const events = this.events.splice(0);
    if (events.length === 0 && this.now < this.savedAt + LONGEST_UNSAVED) return { taken, events, causes };
    this.savedAt = this.now;
    const snapshot = { version: STATE_VERSION, fingerprint: this.fingerprint, state: encode(this.state) };
    return { taken, events, causes, snapshot };
  }

  /**
   * Lets go of all but the packed state, a fifth of the memory. The next batch pays for compiling again, so this gives
   * the plant time up to which readings and ticks may as well wait. A respirometer's cannot wait, and its twin stays up.
   */
  rest(): number | undefined {
    const { plant } = this.model;
    if (plant.respirometer) return undefined;
    const { running, closed, open } = this.state.twin.align;
    const due = running ? Number(closed) + STEP : (open[0]?.time ?? this.now + STEP);
    this.entries = undefined;
    this.held = encode(this.state);
    return due + Math.round(plant.wait * DAY);
  }

  private get state(): State {
    if (this.held instanceof Uint8Array) this.held = decode(this.held);
    return this.held;
  }

  private get now(): number {
    return this.state.twin.align.clock.now ?? Number.NEGATIVE_INFINITY;
  }

  private repeats(entry: LogEntry): boolean {
    const { remembered } = this.state;
    if (!remembered || isTick(entry) || isAction(entry)) return false;
    return isRepeat(remembered, entry, this.now);
  }

  private connect(): Subject<LogEntry> {
    const entries = new Subject<LogEntry>();
    entries.pipe(watchPlant(this.model, this.state)).subscribe({
      next: (event) => this.events.push(event),
      error: (error) => {
        this.failure = { error };
      },
    });
    return entries;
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

export function decodeIfWhole(bytes: Uint8Array): PlantState | undefined {
  try {
    return decode(bytes);
  } catch {
    return undefined;
  }
}
