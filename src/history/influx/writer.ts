import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { InfluxLogin } from "../../ingest/influx-address.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import type { Backlog } from "./backlog.ts";
import { causeOf, InfluxDatabase, statusOf } from "./database.ts";
import type { Point } from "./schema.ts";
import type { InfluxTarget } from "./target.ts";

/** How long points gather before they are sent. */
const LINGER = SECOND / 2;
const RETRY = { first: SECOND / 2, longest: 10 * SECOND };
const SAMPLE_EVERY = 15 * SECOND;
const SAMPLE_BATCH = 5000;
/** What a stop waits for the rest. The next start sends what is left. */
const LAST_WRITES = 3 * SECOND;
const REPEAT_WARNING = 10 * MINUTE;

const MEND_LOGIN =
  "Set INFLUX_USERNAME and INFLUX_PASSWORD to a user who may write to the database, and see that it exists.";
/** By the answer's status. */
const MENDS: Record<number, string | undefined> = {
  401: MEND_LOGIN,
  403: MEND_LOGIN,
  404: "Check the address. In InfluxDB 2, create a bucket with the database's name.",
};

export interface WriterOptions {
  target: InfluxTarget;
  login?: InfluxLogin;
  backlog: Backlog;
  /** Points that tell of the present. They are not kept through an outage. */
  sample(time: number): Promise<Point[]>;
  log: Logger;
}

/** Takes a database along the store, one request at a time, and waits out its outages. */
export class InfluxWriter {
  private readonly options: WriterOptions;
  private readonly database: InfluxDatabase;
  private readonly stopping = new AbortController();
  private readonly givingUp = new AbortController();
  private readonly warned = new Map<string, number>();
  private sampler?: NodeJS.Timeout;
  private following?: Promise<void>;
  private behind = false;
  private sampleDue = false;
  private failures = 0;

  constructor(options: WriterOptions) {
    this.options = options;
    this.database = new InfluxDatabase(options.target, options.login, this.givingUp.signal);
  }

  start(): void {
    const askForSample = (): void => {
      this.sampleDue = true;
      this.wake();
    };
    this.sampler = setInterval(askForSample, SAMPLE_EVERY);
    askForSample();
  }

  /** Says that the store may have grown. */
  wake(): void {
    this.behind = true;
    if (!this.stopping.signal.aborted) this.following ??= this.follow();
  }

  async stop(): Promise<void> {
    clearInterval(this.sampler);
    this.sampleDue = true;
    this.wake();
    this.stopping.abort();
    const patience = setTimeout(() => this.givingUp.abort(), LAST_WRITES);
    await this.following;
    clearTimeout(patience);
  }

  private async follow(): Promise<void> {
    const { signal } = this.stopping;
    while (this.behind) {
      const pause = this.failures === 0 ? LINGER : Math.min(RETRY.first * 2 ** this.failures, RETRY.longest);
      await sleep(pause, undefined, { signal }).catch(() => {});
      this.behind = false;
      await this.catchUp().catch((error) => this.report(error));
    }
    this.following = undefined;
  }

  private async catchUp(): Promise<void> {
    const { backlog, sample } = this.options;
    for (let more = true; more; ) {
      this.givingUp.signal.throwIfAborted();
      if (this.sampleDue) {
        const points = await sample(Date.now());
        for (let i = 0; i < points.length; i += SAMPLE_BATCH) await this.send(points.slice(i, i + SAMPLE_BATCH));
        this.sampleDue = false;
      }
      const batch = backlog.next();
      if (!batch) return;
      await this.send(batch.points);
      more = backlog.settle(batch);
    }
  }

  private async send(points: Point[]): Promise<void> {
    const { backlog, log } = this.options;
    let result = await this.database.write(points);
    if (result.outcome === "no database") {
      backlog.rewind();
      await this.database.create();
      log.info("The database has been created in InfluxDB. It is sent all that the store holds.");
      result = await this.database.write(points);
    }
    if (result.outcome === "no database") throw new Error("database not found");
    if (result.outcome === "refused")
      this.warn("InfluxDB has refused some points for good, and kept the rest.", result.cause);
    if (this.failures > 0) {
      log.info("InfluxDB takes points again.");
      this.warned.clear();
    }
    this.failures = 0;
  }

  private report(error: unknown): void {
    this.failures++;
    this.behind = !this.stopping.signal.aborted;
    const mend = MENDS[statusOf(error) ?? 0] ?? "Check that it runs at that address.";
    this.warn(`InfluxDB cannot be written to. ${mend} The twin runs on, and the points follow later.`, causeOf(error));
  }

  private warn(message: string, cause: string): void {
    if (performance.now() - (this.warned.get(message) ?? Number.NEGATIVE_INFINITY) < REPEAT_WARNING) return;
    this.warned.set(message, performance.now());
    this.options.log.warn({ cause }, message);
  }
}
