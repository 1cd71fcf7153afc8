import type { Observable } from "rxjs";
import type { History } from "../../history/history.ts";
import type { RecentReadings } from "../../history/readings.ts";
import type { Series, SeriesQuery } from "../../history/series.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Action } from "../../plant/action.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { WhatIf, WhatIfAnswer } from "../../plant/protection.ts";

/** All that the HTTP API needs of the service. */
export interface Backend {
  models: PlantModel[];
  history: History;
  /** Every event is in the history by the time that this gives it. */
  live: Observable<{ plant: string; event: TwinEvent }>;
  readings: RecentReadings;
  /** Names a plant whose log may have grown. */
  appended: Observable<string>;
  series(plant: string, query: SeriesQuery): Promise<Series[]>;
  act(plant: string, action: Action): Promise<void>;
  whatIf(model: PlantModel, change: WhatIf): Promise<WhatIfAnswer>;
}
