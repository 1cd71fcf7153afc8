import type { Certificates } from "../mqtt/link.ts";

export const SASL_MECHANISMS = ["plain", "scram-sha-256", "scram-sha-512"] as const;

export interface KafkaSettings {
  /** Each as host:port. */
  brokers: string[];
  /** Starts the names of topics and consumer groups. */
  prefix: string;
  tls?: Certificates;
  sasl?: { mechanism: (typeof SASL_MECHANISMS)[number]; username: string; password: string };
}
