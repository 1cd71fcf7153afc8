import type { AlarmEvent, AlarmState, AlertKind } from "../../../../plant/events.ts";
import type { Protection } from "../../../../plant/protection.ts";
import type { Scene } from "../scene.ts";
import type { PlantRecord, Timed } from "./plant-record.ts";

/** Raised, not over, and not put aside. */
export const isActive = ({ state }: AlarmEvent): boolean => state === "unacknowledged" || state === "acknowledged";

const RESTING: AlarmState[] = ["returned", "shelved", "suppressed"];
/** A cause comes before what follows from it. */
const KINDS: AlertKind[] = ["toxicity", "bypass", "aeration", "acclimatisation", "effluent", "sensor"];

const rank = ({ state, severity, kind }: AlarmEvent): number =>
  100 * RESTING.indexOf(state) + 10 * Number(severity !== "critical") + KINDS.indexOf(kind);

/** The gravest first. Acknowledging one does not move it from under the operator's hand. */
export const ranked = <T extends AlarmEvent>(alarms: Iterable<T>): T[] =>
  [...alarms].sort((a, b) => rank(a) - rank(b) || a.id.localeCompare(b.id));

/** The advice of a bypass alert that is not over. */
export function openAdvice({ advice, alerts }: PlantRecord): Timed<"advice"> | undefined {
  return [...advice.values()].findLast(({ alert }) => alerts.has(alert) && alerts.get(alert)?.resolvedAt === undefined);
}

/** Whether the plant's own sensor says that influent goes that way. */
export function isDiverting({ plant, record }: Scene, way: Protection): boolean {
  const place = way === "calamity-basin" ? "basin" : way;
  const inlet = plant.sensors.find((sensor) => sensor.place === place && sensor.quantity === "inlet");
  const reading = inlet && record.readings.get(inlet.name);
  return reading !== undefined && reading.quality !== "bad" && reading.value > 0;
}
