/** With Kafka, each of these can run in a process of its own. */
export const ROLES = ["ingest", "twin", "alerts", "console"] as const;

export type Role = (typeof ROLES)[number];
