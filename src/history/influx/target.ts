import { parseInfluxAddress } from "../../ingest/influx-address.ts";
import { InputError } from "../../plant/input-error.ts";

const DEFAULT_DATABASE = "sludgetwin";

/** A database of InfluxDB. */
export interface InfluxTarget {
  /** Such as `http://localhost:8086`. */
  origin: string;
  database: string;
}

export function parseTarget(address: string): InfluxTarget {
  const parsed = parseInfluxAddress(address);
  if (!parsed || parsed.names.length > 1 || parsed.url.search || parsed.url.hash)
    throw new InputError("Write InfluxDB's address like http://localhost:8086 or http://localhost:8086/DATABASE.");
  const [database = DEFAULT_DATABASE] = parsed.names;
  if (!/^[^\\/\p{C}]{1,255}$/u.test(database))
    throw new InputError("A database's name has at most 255 characters, and no slash, backslash or control character.");
  return { origin: parsed.url.origin, database };
}
