import { HOUR } from "../../plant/time.ts";
import type { SensorFault, Watch } from "./watch.ts";

/** No probe in living sludge stays within its dead band for this long. */
const LONGEST_CALM = 6 * HOUR;

/** A sensor that reports on change cannot show that the link to the plant is down. The others together can. */
export function isLinkDown(watches: Watch[], now: number): boolean {
  if (watches.some((watch) => watch.isHeard(now))) return false;
  if (watches.some(({ sensor, reportsOnChange }) => !reportsOnChange && sensor.every !== "irregular")) return true;
  const probes = watches.filter((watch) => watch.reportsOnChange && watch.isProbe);
  return watches.length > 1 && probes.length > 0 && isBecalmed(watches, now);
}

const isBecalmed = (watches: Watch[], now: number): boolean =>
  watches.every(({ heardAt }) => now - heardAt > LONGEST_CALM);

/** The sensors that are known to be there, and what ails any. `idle` is how long the plant may pause its instruments. */
export function rollCall(watches: Watch[], now: number, idle: number): { heard: string[]; faults: SensorFault[] } {
  const linkDown = isLinkDown(watches, now);
  const heard = watches.filter((watch) => (watch.reportsOnChange ? !linkDown && watch.stands : watch.isHeard(now)));
  const faults = watches.flatMap((watch): SensorFault | [] => {
    const fault = watch.fault(now, idle);
    // A gateway's death makes all its tags bad at once, which is one fault of the link.
    const isCutOff = fault ? fault.cause === "quality" : linkDown && isBecalmed(watches, now);
    if (watch.reportsOnChange && heard.length === 0 && watches.length > 1 && isCutOff)
      return { sensor: watch.sensor.name, cause: "silent", since: watch.heardAt };
    return fault ?? [];
  });
  return { heard: heard.map(({ sensor }) => sensor.name), faults };
}
