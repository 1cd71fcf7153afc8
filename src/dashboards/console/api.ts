import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { bucketWidth } from "../../history/series.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { actionSchema } from "../../plant/action.ts";
import { quoted } from "../../plant/input-error.ts";
import { isoTime, SECOND } from "../../plant/time.ts";
import type { Backend } from "./backend.ts";
import { streamEvents } from "./event-stream.ts";
import { SECURITY_HEADERS } from "./guards.ts";
import { MAX_STREAMS } from "./limits.ts";
import { plantDetail, plantSummary } from "./plant-detail.ts";
import { readingsAnswer, streamReadings } from "./reading-stream.ts";
import { parseRequest, Refusal } from "./refusal.ts";
import { eventQuery, seriesQuery, streamQuery, whatIfBody } from "./requests.ts";
import type { RejectionSummary, SeriesAnswer } from "./wire.ts";

const PLANT = "/api/v1/plants/:plant";

export function addApi(server: FastifyInstance, backend: Backend): void {
  const { models, history } = backend;
  const modelOf = (request: FastifyRequest): PlantModel => {
    const name = (request.params as { plant: string }).plant;
    const model = models.find(({ plant }) => plant.name === name);
    if (!model) throw new Refusal(404, `There is no plant ${quoted(name)}.`);
    return model;
  };
  const nameOf = (request: FastifyRequest): string => modelOf(request).plant.name;

  server.get("/api/v1/session", (request) => request.session);
  server.get("/api/v1/plants", () => ({ plants: models.map(({ plant }) => plantSummary(plant, history)) }));
  server.get("/api/v1/rejections", (): { rejections: RejectionSummary[] } => ({
    rejections: history.rejections().map((rejection) => ({ ...rejection, last: isoTime(rejection.last) })),
  }));

  server.get(PLANT, (request) => plantDetail(modelOf(request), history));
  server.get(`${PLANT}/alarms`, (request) => ({ alarms: history.alarms(nameOf(request)) }));
  server.get(`${PLANT}/readings`, (request) => readingsAnswer(backend.readings.newest(nameOf(request))));

  server.get(`${PLANT}/events`, (request) => {
    const query = parseRequest(eventQuery, request.query);
    const found = history.events(nameOf(request), { ...query, limit: query.limit + 1 });
    return { events: found.slice(-query.limit), truncated: found.length > query.limit };
  });

  server.get(`${PLANT}/series`, async (request): Promise<SeriesAnswer> => {
    const query = parseRequest(seriesQuery, request.query);
    const found = await backend.series(nameOf(request), query);
    const series = found.map((each) => ({ ...each, time: each.time.map(isoTime) }));
    return { seconds: bucketWidth(query) / SECOND, series };
  });

  const stream = streamer(backend);
  server.get(`${PLANT}/stream`, { exposeHeadRoute: false }, (request, reply) =>
    stream(nameOf(request), request, reply),
  );

  server.post(`${PLANT}/actions`, async (request, reply) => {
    const { user, role, recording } = request.session;
    if (recording) throw new Refusal(403, "This is a recording, which takes no actions.");
    if (role !== "operator") throw new Refusal(403, "Only an operator may act. You are logged in as a viewer.");
    // The audit trail names whoever is logged in, whatever the body claims.
    const signed = { by: "operator", ...(request.body as object), ...(user !== null && { by: user }) };
    const action = { ...parseRequest(actionSchema, signed), at: Date.now() };
    await backend.act(nameOf(request), action);
    return reply.code(202).send({ ...action, at: isoTime(action.at) });
  });

  server.post(`${PLANT}/what-if`, (request) =>
    backend.whatIf(modelOf(request), parseRequest(whatIfBody, request.body)),
  );
}

function streamer(backend: Backend): (plant: string, request: FastifyRequest, reply: FastifyReply) => Promise<void> {
  let open = 0;
  return async (plant, request, reply) => {
    const asked = parseRequest(streamQuery, request.query);
    const resumed = parseRequest(streamQuery, { from: request.headers["last-event-id"] });
    if (open >= MAX_STREAMS) throw new Refusal(503, `There are ${MAX_STREAMS} streams open already.`);
    const from = resumed.from ?? asked.from ?? backend.history.newest(plant) ?? 0;
    reply.hijack();
    reply.raw.writeHead(200, { ...SECURITY_HEADERS, "content-type": "text/event-stream", "x-accel-buffering": "no" });
    open++;
    try {
      await Promise.all([
        streamEvents(reply.raw, backend, plant, from),
        asked.readings && streamReadings(reply.raw, backend, plant),
      ]);
    } finally {
      open--;
      reply.raw.destroy();
    }
  };
}
