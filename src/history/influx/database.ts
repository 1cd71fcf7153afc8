import { escape as escaped, type InfluxDB, type IPoint } from "influx";
import { firstValueFrom, fromEvent, map, merge, race, timer } from "rxjs";
import type { InfluxLogin } from "../../ingest/influx-address.ts";
import { influxClient } from "../../ingest/influx-client.ts";
import { SECOND } from "../../plant/time.ts";
import { asTag, type Point, withoutControls } from "./schema.ts";
import type { InfluxTarget } from "./target.ts";

const PATIENCE = 40 * SECOND;

/** `refused`: InfluxDB has kept the points that it could, and would refuse the others again. */
export type WriteResult = { outcome: "written" | "no database" } | { outcome: "refused"; cause: string };

/** One database, through InfluxDB's v1 API. What may work later throws. */
export class InfluxDatabase {
  private readonly client: InfluxDB;
  private readonly name: string;
  private readonly signal: AbortSignal;

  constructor({ origin, database }: InfluxTarget, login: InfluxLogin | undefined, signal: AbortSignal) {
    this.client = influxClient(new URL(origin), login, signal);
    this.name = database;
    this.signal = signal;
  }

  async write(points: Point[]): Promise<WriteResult> {
    const filled = points.map(toClientPoint).filter(({ fields = {} }) => Object.keys(fields).length > 0);
    return filled.length > 0 ? this.post(filled) : { outcome: "written" };
  }

  async create(): Promise<void> {
    const query = `CREATE DATABASE ${escaped.quoted(this.name)}`;
    const { results } = await this.inTime(this.client.queryRaw(query, { database: this.name, method: "POST" }));
    if (results[0].error) throw new Error(results[0].error);
  }

  private async post(points: IPoint[]): Promise<WriteResult> {
    try {
      await this.inTime(this.client.writePoints(points, { database: this.name, precision: "ms" }));
      return { outcome: "written" };
    } catch (error) {
      const [status, cause] = [statusOf(error), causeOf(error)];
      if (status === 404 && cause.includes("database not found")) return { outcome: "no database" };
      if ((status === 400 || status === 422) && cause.includes("partial write")) return { outcome: "refused", cause };
      // A proxy, or a TLS port that is sent plain HTTP, also answers 400, and no point is to blame.
      const hasBadPoint = status === 400 && /unable to parse|pars\w+ (error|failed)/i.test(cause);
      if (points.length > 1 && (hasBadPoint || status === 413)) return this.postHalves(points);
      if (hasBadPoint) return { outcome: "refused", cause };
      throw error;
    }
  }

  /** For one bad point, versions 2 and 3 can refuse a whole batch. So can a proxy, for its size. */
  private async postHalves(points: IPoint[]): Promise<WriteResult> {
    const middle = points.length >> 1;
    const results = [await this.post(points.slice(0, middle)), await this.post(points.slice(middle))];
    const withOutcome = (wanted: string): WriteResult | undefined => results.find(({ outcome }) => outcome === wanted);
    return withOutcome("no database") ?? withOutcome("refused") ?? results[0];
  }

  /** The client waits for ever on an answer that breaks off in its body. */
  private inTime<T>(request: Promise<T>): Promise<T> {
    const late = merge(timer(PATIENCE), fromEvent(this.signal, "abort")).pipe(
      map(() => {
        throw new Error("no answer in time");
      }),
    );
    return firstValueFrom(race(request, late));
  }
}

export const statusOf = (error: unknown): number | undefined =>
  (error as { res?: { statusCode?: number } }).res?.statusCode;

export function causeOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return withoutControls(message || code || "no answer")
    .trim()
    .slice(0, 300);
}

function toClientPoint({ measurement, time, tags, fields }: Point): IPoint {
  const point: Required<IPoint> = { measurement, timestamp: time, tags: {}, fields: {} };
  for (const [key, value] of Object.entries(tags))
    if (value !== undefined && value !== "") point.tags[key] = asTag(String(value));
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === "string") point.fields[key] = stringField(value);
    else if (typeof value === "boolean" || Number.isFinite(value)) point.fields[key] = value;
  }
  return point;
}

/** The client's own quoting doubles a backslash before an apostrophe. It writes any other object as it prints. */
function stringField(text: string): object {
  return { toString: () => `"${withoutControls(text).replace(/["\\]/g, "\\$&")}"` };
}
