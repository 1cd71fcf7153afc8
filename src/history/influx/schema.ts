/** Of the measurements in docs/influxdb.md. Additions keep it. It rises when something is renamed or changes meaning. */
export const SCHEMA_VERSION = 1;

export type Measurement =
  | "reading"
  | "fit"
  | "estimate"
  | "forecast"
  | "structure"
  | "evidence"
  | "respirogram"
  | "curve"
  | "alert"
  | "alarm"
  | "advice"
  | "action"
  | "state"
  | "condition"
  | "health"
  | "service"
  | "metric";

export interface Point {
  measurement: Measurement;
  /** In milliseconds. With the measurement and the tags it names the point, so that writing it again changes nothing. */
  time: number;
  tags: Record<string, string | number | undefined>;
  /** A field without a finite value is left out. */
  fields: Record<string, string | number | boolean | null | undefined>;
}

/** How much attention a plant needs. The field `level` holds the index. */
export const LEVELS = ["normal", "not tracking", "shelved", "warning", "critical"] as const;

export const levelOf = (name: (typeof LEVELS)[number]): number => LEVELS.indexOf(name);

export const withoutControls = (text: string): string => text.replace(/\p{Cc}/gu, " ").replace(/\p{Cs}/gu, "\ufffd");

/**
 * A name as a tag holds it. The line protocol cannot end a tag with a backslash, and versions differ on two in a row. The
 * full-width one reads alike, and NFKC turns it back.
 */
export const asTag = (name: string): string => withoutControls(name).replaceAll("\\", "＼");
