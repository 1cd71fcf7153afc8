import type { AlertEvent, EstimateEvent, StatusEvent, TwinEvent } from "../plant/events.ts";
import type { Plant } from "../plant/plant.ts";
import { localTime } from "../plant/time.ts";

const SCORED_LEAD = 120;

const short = (value: number): number => Number(value.toPrecision(3));

/** What a replay found, for a person to read. */
export class ReplaySummary {
  private readonly plant: Plant;
  private readonly alerts: AlertEvent[] = [];
  private readonly estimates = new Map<string, EstimateEvent>();
  private readonly scores = new Map<string, number>();
  private status: StatusEvent | undefined;
  private failures = 0;
  private span: [string, string] | undefined;

  constructor(plant: Plant) {
    this.plant = plant;
  }

  add(events: TwinEvent[]): void {
    for (const event of events) {
      this.span = [this.span?.[0] ?? event.time, event.time];
      if (event.type === "alert") this.alerts.push(event);
      if (event.type === "estimate") this.estimates.set(event.parameter, event);
      if (event.type === "forecast" && event.minutes === SCORED_LEAD && event.score)
        this.scores.set(event.sensor, event.score);
      if (event.type !== "status") continue;
      this.status = event;
      if (event.state === "model-only") this.failures++;
    }
  }

  text(readings: number): string {
    const { name, timezone } = this.plant;
    const local = (time: string): string => localTime(Date.parse(time), timezone);
    const section = (title: string, lines: string[]): string[] =>
      lines.length === 0 ? [] : ["", title, ...lines.map((line) => `  ${line}`)];
    const alerts = this.alerts.map(({ time, kind, state, message }) => `${local(time)}  ${kind} ${state}: ${message}`);
    const estimates = [...this.estimates.values()].map(({ parameter, value, low, high, unit, identifiable }) =>
      identifiable
        ? `${parameter}: ${short(value)}${unit === "-" ? "" : ` ${unit}`} (${short(low)} to ${short(high)})`
        : `${parameter}: not identifiable from these readings`,
    );
    return `${[
      `${name}: ${readings} readings, ${this.span?.map(local).join(" to ")} (${timezone})`,
      ...(this.status && this.status.state !== "tracking" ? [`At the end: ${this.status.message}`] : []),
      ...(this.failures > 0 ? [`The estimator failed ${this.failures} time(s), and the model then ran alone.`] : []),
      ...section("Alerts", alerts.length > 0 ? alerts : ["none"]),
      ...section("Last estimates, with 95 % intervals", estimates),
      ...section(
        "Error two hours ahead, over that of assuming no change",
        [...this.scores].map(([sensor, score]) => `${sensor}: ${score}`),
      ),
    ].join("\n")}\n`;
  }
}
