import { InputError } from "../plant/input-error.ts";

export interface InfluxLogin {
  username: string;
  password: string;
}

export interface InfluxAddress {
  url: URL;
  /** The parts of the path: a database, and perhaps a measurement. */
  names: string[];
}

/** Undefined for text that is no HTTP address. Messages leave the address out, as it may hold a password. */
export function parseInfluxAddress(address: string): InfluxAddress | undefined {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) return undefined;
  const url = new URL(address);
  if (url.username || url.password || ["u", "p"].some((key) => url.searchParams.has(key)))
    throw new InputError("Leave the login out of InfluxDB's address, and set INFLUX_USERNAME and INFLUX_PASSWORD.");
  try {
    return { url, names: url.pathname.split("/").filter(Boolean).map(decodeURIComponent) };
  } catch {
    throw new InputError("A % in InfluxDB's address must be written %25.");
  }
}
