import type { FastifyInstance, FastifyRequest } from "fastify";
import type { IncidentDetail, IncidentSummary } from "../../dashboards/console/incident-wire.ts";
import { Refusal } from "../../dashboards/console/refusal.ts";
import { REPORT_POLICY } from "../../dashboards/report/page.ts";
import { InputError, quoted } from "../../plant/input-error.ts";
import type { ServiceContext } from "../context.ts";
import { archiveOf } from "../incidents/archive.ts";
import type { Episode } from "../incidents/episode.ts";
import { fileNameOf, incidentFile } from "../incidents/file-writer.ts";
import { reportOf } from "../incidents/report.ts";
import { incidentEpisode } from "../incidents/stored-episodes.ts";
import { summaryOf } from "../incidents/summary.ts";

const INCIDENTS = "/api/v1/plants/:plant/incidents";

export function addIncidentRoutes(server: FastifyInstance, { plants, store }: ServiceContext): void {
  const { incidents } = archiveOf(store);

  const plantOf = (request: FastifyRequest): string => {
    const { plant } = request.params as { plant: string };
    if (!plants.some(({ name }) => name === plant)) throw new Refusal(404, `There is no plant ${quoted(plant)}.`);
    return plant;
  };
  const episodeOf = (request: FastifyRequest): Episode => {
    const { id } = request.params as { id: string };
    const incident = incidents.find(plantOf(request), id);
    if (!incident) throw new Refusal(404, `There is no incident ${quoted(id)}.`);
    return incidentEpisode(store, incident);
  };

  server.get(INCIDENTS, (request): { incidents: IncidentSummary[] } => ({
    incidents: incidents.of(plantOf(request)).map(summaryOf),
  }));

  server.get(`${INCIDENTS}/:id`, (request): IncidentDetail => {
    const { summary, events } = episodeOf(request);
    return { incident: summary, events };
  });

  server.get(`${INCIDENTS}/:id/report`, async (request, reply) => {
    const episode = episodeOf(request);
    const page = await reportOf(episode);
    return reply
      .header("content-security-policy", `${REPORT_POLICY}; frame-ancestors 'none'`)
      .header("content-disposition", disposition("inline", fileNameOf(episode, "html")))
      .type("text/html; charset=utf-8")
      .send(page);
  });

  server.get(`${INCIDENTS}/:id/export`, async (request, reply) => {
    const episode = episodeOf(request);
    const file = await incidentFile(episode).catch((error) => {
      throw error instanceof InputError ? new Refusal(422, error.message) : error;
    });
    return reply
      .header("content-disposition", disposition("attachment", fileNameOf(episode, "incident")))
      .type("application/octet-stream")
      .send(file);
  });
}

/** After RFC 6266, since a plant's name may be in any script. */
function disposition(kind: "inline" | "attachment", name: string): string {
  return `${kind}; filename="${name.replace(/[^\w.-]/g, "_")}"; filename*=UTF-8''${encodeURIComponent(name)}`;
}
