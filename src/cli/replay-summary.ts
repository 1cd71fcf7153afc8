import { deedOf, PROTECTION_NAMES, shown } from "../dashboards/incident-report/wording.ts";
import type {
  ActionEvent,
  AdviceEvent,
  AlertEvent,
  EstimateEvent,
  RespirogramEvent,
  StatusEvent,
  TwinEvent,
} from "../plant/events.ts";
import type { Plant } from "../plant/plant.ts";
import { isoTime, localTime } from "../plant/time.ts";
import { asLines, section } from "./incidents/text.ts";

const SCORED_LEAD = 120;

const short = (value: number): number => Number(value.toPrecision(3));

/** What a replay found, for a person to read. */
export class ReplaySummary {
  private readonly plant: Plant;
  private readonly alerts: AlertEvent[] = [];
  private readonly advice: AdviceEvent[] = [];
  private readonly actions: ActionEvent[] = [];
  private readonly respirograms: Omit<RespirogramEvent, "curve">[] = [];
  private readonly estimates = new Map<string, EstimateEvent>();
  private readonly scores = new Map<string, number>();
  private status: StatusEvent | undefined;
  private failures = 0;
  private lastFailure = "";
  private span: [string, string] | undefined;

  constructor(plant: Plant) {
    this.plant = plant;
  }

  add(events: TwinEvent[]): void {
    for (const event of events) {
      this.span = [this.span?.[0] ?? event.time, event.time];
      if (event.type === "alert") this.alerts.push(event);
      if (event.type === "action") this.actions.push(event);
      if (event.type === "estimate") this.estimates.set(event.parameter, event);
      if (event.type === "forecast" && event.minutes === SCORED_LEAD && event.score)
        this.scores.set(event.sensor, event.score);
      if (event.type === "respirogram") {
        const { curve, ...figures } = event;
        this.respirograms.push(figures);
      }
      if (event.type === "advice") {
        const last = this.advice.at(-1);
        if (last?.alert !== event.alert || last.advised !== event.advised) this.advice.push(event);
      }
      if (event.type !== "status") continue;
      this.status = event;
      if (event.state !== "model-only") continue;
      this.failures++;
      this.lastFailure = event.message;
    }
  }

  /** `what` says what was replayed. The last event can be most of a step earlier than the last reading, `read.to`. */
  text(what: string, read?: { from: number; to: number }): string {
    const { name, timezone } = this.plant;
    const span = read ? [read.from, read.to].map(isoTime) : this.span;
    const alerts = this.alerts.map(
      ({ time, kind, state, message }) => `${this.local(time)}  ${kind} ${state}: ${message}`,
    );
    const alertName = (id: string): string => `the ${this.alerts.find((alert) => alert.id === id)?.kind ?? id} alert`;
    const actions = this.actions.map(
      (event) =>
        `${this.local(event.time)}  ${event.by} ${deedOf(event, alertName)}${event.refused ? ", to no effect" : ""}`,
    );
    const estimates = [...this.estimates.values()].map(({ parameter, value, low, high, unit, identifiable }) =>
      identifiable
        ? `${parameter}: ${short(value)}${unit === "-" ? "" : ` ${unit}`} (${short(low)} to ${short(high)})`
        : `${parameter}: not identifiable from these readings`,
    );
    return asLines([
      `${name}: ${what}, ${span?.map((time) => this.local(time)).join(" to ") ?? "no events"} (${timezone})`,
      ...(this.status && this.status.state !== "tracking" ? [`At the end: ${this.status.message}`] : []),
      ...(this.failures > 0
        ? [`The model ran alone ${this.failures} time(s). The last time: ${this.lastFailure}`]
        : []),
      ...section("Alerts", alerts.length > 0 ? alerts : ["none"]),
      ...section("Advice, with the peak of effluent ammonium that the twin expected", this.adviceLines()),
      ...section("Operators' actions", actions),
      ...section("Respirograms", this.respirogramLines()),
      ...section("Last estimates, with 95 % intervals", estimates),
      ...section(
        "Error two hours ahead, over that of assuming no change",
        [...this.scores].map(([sensor, score]) => `${sensor}: ${score}`),
      ),
    ]);
  }

  private local(time: string): string {
    return localTime(Date.parse(time), this.plant.timezone);
  }

  private adviceLines(): string[] {
    return this.advice.map(({ time, advised, options }) => {
      const [chosen, idle] = [advised, "none"].map((name) => options.find(({ action }) => action === name));
      const by = chosen?.actBy ? ` by ${this.local(chosen.actBy)}` : "";
      const otherwise = idle && idle !== chosen ? `, against ${shown(idle.peakAmmonium)} if nothing is done` : "";
      return `${this.local(time)}  ${PROTECTION_NAMES[advised]}${by}: ${shown(chosen?.peakAmmonium)} mg N/l${otherwise}`;
    });
  }

  private respirogramLines(): string[] {
    return (["calibration", "sample"] as const).flatMap((kind) => {
      const all = this.respirograms.filter((each) => each.kind === kind);
      if (all.length === 0) return [];
      const structures = [...new Set(all.map(({ structure }) => structure))].sort();
      const counts = structures.map((name) => `${all.filter(({ structure }) => structure === name).length} ${name}`);
      const size = (each: (typeof all)[number]): number =>
        (kind === "sample" ? each.stBOD : each.inhibition?.slope) ?? Number.NEGATIVE_INFINITY;
      const most = all.reduce((a, b) => (size(b) > size(a) ? b : a));
      const extreme =
        kind === "sample"
          ? `highest stBOD: ${shown(size(most))} mg/l`
          : `greatest inhibition of the slope: ${shown(size(most))} %`;
      return [
        `${all.length} ${kind}(s): ${counts.join(", ")}`,
        ...(Number.isFinite(size(most)) ? [`  ${extreme}, at ${this.local(most.injected)}`] : []),
      ];
    });
  }
}
