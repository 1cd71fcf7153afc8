import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { HOUR, isoTime, SECOND } from "../../../../plant/time.ts";
import type { IncidentDetail } from "../../incident-wire.ts";
import type { SeriesAnswer } from "../../wire.ts";
import { Banner } from "../parts/banner.tsx";
import { entriesOf } from "../parts/journal.tsx";
import { Transport } from "../parts/transport.tsx";
import { Playback } from "../record/playback.ts";
import { verdictOn } from "../record/verdict.ts";
import { plantPath, useAnswer } from "../requests.ts";
import type { Scene } from "../scene.ts";
import { IncidentFacts, incidentPath } from "./incidents.tsx";
import { Overview } from "./overview.tsx";
import { Respirograms } from "./respirograms.tsx";
import { Trends } from "./trends.tsx";

const VIEWS = { Overview, Trends, Respirograms };

export function Player({ id, live }: { id: string; live: Scene }): JSX.Element {
  const [isOver, setOver] = useState(false);
  const { answer, fault } = useAnswer<IncidentDetail>(
    incidentPath(live.plant.name, id),
    isOver ? undefined : 30 * SECOND,
  );
  if (!answer) return <p class="card none">{fault ?? "Loading the incident…"}</p>;
  if (answer.incident.end !== null && !isOver) setOver(true);
  return <Replay detail={answer} live={live} />;
}

/** The live screens, fed with only what the twin knew at the chosen moment. */
function Replay({ detail: { incident, events }, live }: { detail: IncidentDetail; live: Scene }): JSX.Element {
  const { plant, time } = live;
  const start = Date.parse(incident.start);
  const from = Math.min(Date.parse(events[0]?.time ?? incident.start), start - HOUR);
  const to = Math.max(Date.parse(events.at(-1)?.time ?? incident.start), start);
  const [now, setNow] = useState(start);
  const [view, setView] = useState<keyof typeof VIEWS>("Overview");

  const stored = useAnswer<SeriesAnswer>(
    `${plantPath(plant.name)}/series?from=${isoTime(from)}&to=${isoTime(to)}&points=3000`,
  );
  const [playback, entries] = useMemo(() => {
    const made = new Playback(events, stored.answer?.series ?? []);
    return [made, entriesOf(made.at(to))] as const;
  }, [events, stored.answer, to]);
  const scene: Scene = { plant, time, now, from, to, record: playback.at(now) };
  const views = Object.keys(VIEWS).filter((name) => name !== "Respirograms" || plant.respirometer);
  const View = VIEWS[view];
  return (
    <>
      <div class="incident titled">
        <IncidentFacts incident={incident} scene={scene} />
        <fieldset class="choice" aria-label="Shown in the replay">
          {views.map((name) => (
            <button key={name} type="button" aria-pressed={name === view} onClick={() => setView(name as typeof view)}>
              {name}
            </button>
          ))}
        </fieldset>
      </div>
      <Transport scene={scene} entries={entries} onMove={setNow} />
      <Banner verdict={verdictOn(scene)} slim />
      <View scene={scene} />
    </>
  );
}
