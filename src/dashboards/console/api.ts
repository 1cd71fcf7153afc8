import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import { EVENT_TYPES } from "../../plant/events.ts";
import { quoted } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import { isoTime } from "../../plant/time.ts";
import { type EventSource, streamEvents } from "./event-stream.ts";
import { SECURITY_HEADERS } from "./guards.ts";
import { parseRequest, Refusal } from "./refusal.ts";
import type { PlantSummary, RejectionSummary } from "./wire.ts";

const DEFAULT_LIMIT = 1000;
const MAX_LIMIT = 100_000;
const MAX_STREAMS = 200;

const LIMITS = `must be a whole number from 1 to ${MAX_LIMIT}.`;

const instant = z.iso
  .datetime({ offset: true, error: "must be a time such as 2026-03-02T12:00:00Z." })
  .transform((text) => Date.parse(text));

const streamQuery = z.strictObject({ from: instant.optional() });
const eventQuery = streamQuery.extend({
  to: instant.optional(),
  types: z
    .string("must be given once.")
    .transform((text) => text.split(","))
    .pipe(z.array(z.enum(EVENT_TYPES, `must be a list of ${EVENT_TYPES.join(", ")}.`)))
    .optional(),
  limit: z.coerce.number(LIMITS).int(LIMITS).min(1, LIMITS).max(MAX_LIMIT, LIMITS).default(DEFAULT_LIMIT),
});

export function addApi(server: FastifyInstance, plants: Plant[], source: EventSource): void {
  const { history } = source;
  let streams = 0;

  const plantOf = (request: FastifyRequest): Plant => {
    const name = (request.params as { plant: string }).plant;
    const plant = plants.find((each) => each.name === name);
    if (!plant) throw new Refusal(404, `There is no plant ${quoted(name)}.`);
    return plant;
  };

  server.get("/api/v1/plants", () => ({ plants: plants.map((plant) => summaryOf(plant, history.newest(plant.name))) }));

  server.get("/api/v1/plants/:plant/events", (request) => {
    const query = parseRequest(eventQuery, request.query);
    const found = history.events(plantOf(request).name, { ...query, limit: query.limit + 1 });
    return { events: found.slice(-query.limit), truncated: found.length > query.limit };
  });

  server.get("/api/v1/plants/:plant/stream", { exposeHeadRoute: false }, async (request, reply) => {
    const { name } = plantOf(request);
    const asked = parseRequest(streamQuery, request.query);
    const resumed = parseRequest(streamQuery, { from: request.headers["last-event-id"] });
    if (streams >= MAX_STREAMS) throw new Refusal(503, `There are ${MAX_STREAMS} streams open already.`);
    reply.hijack();
    reply.raw.writeHead(200, { ...SECURITY_HEADERS, "content-type": "text/event-stream", "x-accel-buffering": "no" });
    streams++;
    try {
      await streamEvents(reply.raw, source, name, resumed.from ?? asked.from ?? history.newest(name) ?? 0);
    } finally {
      streams--;
      reply.raw.destroy();
    }
  });

  server.get("/api/v1/rejections", (): { rejections: RejectionSummary[] } => ({
    rejections: history.rejections().map((rejection) => ({ ...rejection, last: isoTime(rejection.last) })),
  }));
}

function summaryOf({ name, timezone, sensors }: Plant, newest: number | undefined): PlantSummary {
  return {
    name,
    timezone,
    newest: newest === undefined ? null : isoTime(newest),
    sensors: [...sensors.values()].map(({ name, unit, measures = null }) => ({ name, unit: unit.text, measures })),
  };
}
