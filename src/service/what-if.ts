import { assumptionsOf } from "../alerts/protection/load.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../plant/input-error.ts";
import type { WhatIf, WhatIfAnswer } from "../plant/protection.ts";
import { HOUR } from "../plant/time.ts";
import { Foresight } from "../twin/foresight/foresight.ts";
import { Reactor } from "../twin/reactor/reactor.ts";
import type { PlantState } from "./plant-twin.ts";

export const LONGEST_HOURS = 7 * 24;
const LARGEST_FACTOR = 10;

/** What a change would do from a twin's present state, beside doing nothing. The state is left as it is. */
export function whatIf(model: PlantModel, { twin, alerts }: PlantState, change: WhatIf): WhatIfAnswer {
  const { hours, loadHours = hours, air = 1, flow = 1 } = change;
  if (![hours, loadHours].every((each) => each > 0 && each <= LONGEST_HOURS))
    throw new InputError(`A change or a load lasts more than 0 and at most ${LONGEST_HOURS} hours.`);
  if (![air, flow].every((factor) => factor >= 0 && factor <= LARGEST_FACTOR))
    throw new InputError(`The factors on air and flow lie between 0 and ${LARGEST_FACTOR}.`);

  const now = Math.max(twin.align.closed ?? 0, twin.align.told);
  let { load } = alerts.adviser;
  if (load && change.loadHours !== undefined) {
    const stated = Math.round(change.loadHours * HOUR);
    load = { ...load, stated, until: load.since + stated };
  }
  const foresight = new Foresight(new Reactor(model), twin.track, twin.forecast.outlook);
  const assumptions = load
    ? assumptionsOf(model, load)
    : ["The sludge keeps its present rates.", "Flow and load return to their usual daily pattern."];
  return { ...foresight.whatIf(change, now, load ?? undefined), assumptions };
}
