import type { Logger } from "pino";
import { InputError } from "../../plant/input-error.ts";
import { MINUTE } from "../../plant/time.ts";

const REMIND = 10 * MINUTE;

const NO_BROKER = "Check that it runs, and whether it needs --kafka-tls or --kafka-sasl.";
/** kafkajs drops the broker's reason, which may be any of these. */
const NO_COORDINATOR =
  "That is usual just after Kafka starts. If it lasts, check this user's rights on groups, and that there are as many brokers as offsets.topic.replication.factor.";

type Fault = Error & { type?: string; code?: unknown; errors?: Fault[] };

/** kafkajs wraps an error once for each layer that gave up on it. */
export function rootOf(error: unknown): Fault {
  const fault = error as Fault;
  const inner = fault.cause ?? fault.errors?.[0];
  return inner ? rootOf(inner) : fault;
}

/** For the faults that waiting will not mend. */
export function remedyFor(error: unknown): string | undefined {
  const { name, type = "", code, message } = rootOf(error);
  if (name === "KafkaJSSASLAuthenticationError" || /SASL/.test(type))
    return "Check --kafka-sasl, SLUDGETWIN_KAFKA_USERNAME and SLUDGETWIN_KAFKA_PASSWORD.";
  if (/^SQLITE_/.test(String(code))) return "Check the data folder's disk.";
  if (/AUTHORIZATION_FAILED|POLICY_VIOLATION/.test(type))
    return "Create the topics, and give this user the rights in docs/kafka.md.";
  if (/^ERR_SSL_|^EPROTO$/.test(String(code)) || /SSL routines/.test(message))
    return "Check the port, --kafka-cert and --kafka-key.";
  if (/CERT|^UNABLE_TO_/.test(String(code))) return "Check the host's name, and give its authority with --kafka-ca.";
  return undefined;
}

export function describeFault(error: unknown): string {
  const root = rootOf(error);
  if (root instanceof InputError) return root.message;
  const remedy = remedyFor(error) ?? (/coordinator/i.test(root.message) ? NO_COORDINATOR : NO_BROKER);
  // OpenSSL's messages are long, and the reason is the part to read.
  const cause = /SSL routines:[^:]*:([^:]+)/.exec(root.message)?.[1] ?? (root.message || root.name);
  return `${cause.trim().replace(/\.$/, "")}. ${remedy}`;
}

/** Logs the start and the end of an outage, and a reminder now and then. */
export class Outage {
  private readonly log: Logger;
  private readonly job: string;
  private loggedAt?: number;

  /** `job` completes "Cannot ...". */
  constructor(log: Logger, job: string) {
    this.log = log;
    this.job = job;
  }

  get lasts(): boolean {
    return this.loggedAt !== undefined;
  }

  note(error: unknown): void {
    if (this.loggedAt !== undefined && performance.now() - this.loggedAt < REMIND) return;
    this.loggedAt = performance.now();
    this.log.error(`Cannot ${this.job}, and will keep trying: ${describeFault(error)}`);
  }

  end(): void {
    if (this.lasts) this.log.info(`Can ${this.job} again.`);
    this.loggedAt = undefined;
  }
}
