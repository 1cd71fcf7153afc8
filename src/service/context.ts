import type { Logger } from "pino";
import type { Registry } from "prom-client";
import type { Observable } from "rxjs";
import type { PlantModel } from "../model/plant-model.ts";
import type { Action } from "../plant/action.ts";
import type { Plant } from "../plant/plant.ts";
import type { Store } from "./store/data-folder.ts";
import type { PlantEvent } from "./workers/fleet.ts";

/** What the parts of a running service share. */
export interface ServiceContext {
  models: PlantModel[];
  plants: Plant[];
  /** Holds each plant's log, events and newest checkpoint. */
  store: Store;
  /** Each event once it is in the store. */
  events: Observable<PlantEvent>;
  /** Names a plant whose log in the store may have grown. */
  appended: Observable<string>;
  /** Resolves once the action is in the plant's log. */
  act(plant: string, action: Action): Promise<void>;
  /** False while this process cannot write or read the log. A failing twin or a slow receiver does not count. */
  healthy(): boolean;
  metrics: Registry;
  log: Logger;
  /** The parts are stopped in the opposite order to their start. */
  onStop(step: () => unknown): void;
}
