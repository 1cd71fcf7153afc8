import type { JSX } from "preact";
import { SECOND } from "../../../../plant/time.ts";
import type { IncidentSummary } from "../../incident-wire.ts";
import { Section } from "../charts/card.tsx";
import { Sign } from "../parts/sign.tsx";
import { apiUrl, plantPath, useAnswer } from "../requests.ts";
import { linkTo } from "../route.ts";
import type { Scene } from "../scene.ts";
import { span } from "../wording.ts";

export const incidentPath = (plant: string, id: string): string =>
  `${plantPath(plant)}/incidents/${encodeURIComponent(id)}`;

export function Incidents({ scene }: { scene: Scene }): JSX.Element {
  const { name } = scene.plant;
  const { answer, fault } = useAnswer<{ incidents: IncidentSummary[] }>(`${plantPath(name)}/incidents`, 3 * SECOND);
  return (
    <Section title="Incidents" class="incidents">
      {answer?.incidents.length ? (
        <ul>
          {answer.incidents.map((incident) => (
            <li key={incident.id} class="card incident">
              <IncidentFacts incident={incident} scene={scene} />
              <a class="button primary" href={linkTo(name, "incidents", incident.id)}>
                Replay
              </a>
            </li>
          ))}
        </ul>
      ) : (
        <p class="card none">{answer ? "There has been no incident." : (fault ?? "Loading…")}</p>
      )}
    </Section>
  );
}

export function IncidentFacts({ incident, scene }: { incident: IncidentSummary; scene: Scene }): JSX.Element {
  const { id, plant, title, severity, kinds, end } = incident;
  const start = Date.parse(incident.start);
  const lasted = end === null ? "still open" : `lasted ${span(Date.parse(end) - start)}`;
  return (
    <>
      <div class={end === null ? `facts ${severity}` : "facts"}>
        <Sign tone={severity} />
        <div>
          <h3>{title}</h3>
          <p class="remarks">{[scene.time.dated(start), lasted, severity, kinds.join(", ")].join(" · ")}</p>
        </div>
      </div>
      <a class="button" href={apiUrl(`${incidentPath(plant, id)}/report`)} target="_blank" rel="noopener">
        Report
      </a>
      <a class="button" href={apiUrl(`${incidentPath(plant, id)}/export`)} download>
        Export
      </a>
    </>
  );
}
