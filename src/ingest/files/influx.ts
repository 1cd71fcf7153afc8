import { escape as escaped } from "influx";
import { InputError, quoted } from "../../plant/input-error.ts";
import { isoTime } from "../../plant/time.ts";
import { parseInfluxAddress } from "../influx-address.ts";
import { influxClient } from "../influx-client.ts";
import { LocalTime } from "./local-time.ts";
import type { ReadOptions } from "./options.ts";
import { parseStart } from "./stated-start.ts";

const PAGE_ROWS = 10_000;
const FORM = "Write it like http://localhost:8086/DATABASE/MEASUREMENT?from=2026-03-01&plant=north.";

interface Page {
  columns: string[];
  values: unknown[][];
  /** The server cut it short. */
  partial?: boolean;
}

/** The points of an InfluxDB 1.x measurement as JSON Lines, oldest first, with a key for each tag and field. */
export async function* influxLines(address: string, options: ReadOptions): AsyncGenerator<Buffer> {
  const pageFrom = pager(address, options);
  let page = await pageFrom();
  if (!page) throw new InputError(`${address} holds no points. Check the measurement, the tags and the times.`);
  while (page) {
    // A page may end among the points of one instant, so those are asked for again. Its length shows nothing:
    // a server may cut it short.
    const { columns, values, partial }: Page = page;
    const last = values[values.length - 1][0] as string;
    const earlier = values.filter(([time]) => time !== last);
    if (earlier.length === 0 && (partial || values.length >= PAGE_ROWS))
      throw new InputError(`${address} has ${values.length} or more points at ${last}. Narrow it by a tag.`);
    const objects = (earlier.length > 0 ? earlier : values).map((row) =>
      Object.fromEntries(columns.map((name, i) => [name, row[i]])),
    );
    yield Buffer.from(objects.map((object) => `${JSON.stringify(object)}\n`).join(""));
    page = await pageFrom(earlier.length > 0 ? ">=" : ">", last);
  }
}

type Pager = (relation?: ">" | ">=", time?: string) => Promise<Page | undefined>;

function pager(address: string, options: ReadOptions): Pager {
  const { url, database, measurement } = parseAddress(address);
  const client = influxClient(url, options.influxLogin);
  const local = new LocalTime(options.timezone);
  const conditions: string[] = [];
  const placeholders: Record<string, string> = {};
  for (const [i, [key, value]] of [...url.searchParams].entries()) {
    if (key === "rp") continue;
    const isTime = key === "from" || key === "to";
    conditions.push(isTime ? `time ${key === "from" ? ">=" : "<"} $p${i}` : `${identifier(key)} = $p${i}`);
    placeholders[`p${i}`] = isTime ? instant(key, value, local) : value;
  }
  const policy = url.searchParams.get("rp");
  const source = `${policy ? `${identifier(policy)}.` : ""}${identifier(measurement)}`;

  return async (relation, cursor = "") => {
    const where = [...conditions, ...(relation ? [`time ${relation} $cursor`] : [])].join(" AND ");
    const query = `SELECT * FROM ${source}${where && ` WHERE ${where}`} LIMIT ${PAGE_ROWS}`;
    try {
      const { results } = await client.queryRaw(query, { database, placeholders: { ...placeholders, cursor } });
      if (results[0].error) throw new Error(results[0].error);
      return results[0].series?.[0];
    } catch (error) {
      const cause = (error as Error).message.trim().slice(0, 200);
      const mend = /\b40[13]\b/.test(cause)
        ? "Set INFLUX_USERNAME and INFLUX_PASSWORD to a user who may read it."
        : "Check the address, and that InfluxDB 1.x runs there.";
      throw new InputError(`${address} cannot be read: ${JSON.stringify(cause)}. ${mend}`);
    }
  };
}

function parseAddress(address: string): { url: URL; database: string; measurement: string } {
  const parsed = parseInfluxAddress(address);
  if (parsed?.names.length === 2) return { url: parsed.url, database: parsed.names[0], measurement: parsed.names[1] };
  throw new InputError(`An address must name an InfluxDB database and a measurement. ${FORM}`);
}

/** InfluxQL has placeholders for values only. */
function identifier(name: string): string {
  if (/[\\\p{Cc}]/u.test(name))
    throw new InputError(`${quoted(name)}: a name in InfluxDB's address cannot hold \\ or a control character.`);
  return escaped.quoted(name);
}

function instant(key: string, text: string, local: LocalTime): string {
  try {
    return isoTime(parseStart(text, local));
  } catch {
    throw new InputError(`${key}=${quoted(text)} is not a time. Write it like 2026-03-02T08:00, and a + as %2B.`);
  }
}
