import type { Unit } from "../../plant/units.ts";

export interface WantedColumn {
  name: string;
  /** Its name in files, if other than `name`. */
  column?: string;
  unit: Unit;
  /** With one, the user has said what to make of a value like 9999. */
  range?: [low: number, high: number];
}

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export const DECIMAL_MARKS = ["point", "comma"] as const;
export const TIME_UNITS = [
  "ms",
  "s",
  "min",
  "h",
  "d",
  "epoch-s",
  "epoch-ms",
  "epoch-us",
  "epoch-ns",
  "serial",
] as const;
export const QUALITY_CONVENTIONS = ["opc-da", "opc-ua", "zero-good", "one-good", "ignore"] as const;

export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type TimeUnit = (typeof TIME_UNITS)[number];
export type QualityConvention = (typeof QUALITY_CONVENTIONS)[number];

/** Whatever is left out is worked out from each file. */
export interface ReadOptions {
  /** The zone of times that state none. */
  timezone: string;
  /** What times since the start count from, in milliseconds since 1970 UTC. */
  start?: number;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  encoding?: string;
  /** One character. A space stands for any run of blanks. */
  delimiter?: string;
  /** A name, or a number from 1. */
  sheet?: string;
  timeColumn?: string;
  timeUnit?: TimeUnit;
  /** For files with a row for each reading. */
  sensorColumn?: string;
  valueColumn?: string;
  quality?: QualityConvention;
  /** Takes values to be in the wanted units, whatever the file states. */
  ignoreUnits?: boolean;
  influxLogin?: { username: string; password: string };
  /** Told how far the first pass has come. */
  progress?: { show(text: string): void; clear(): void };
}
