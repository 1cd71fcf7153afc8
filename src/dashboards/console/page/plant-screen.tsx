import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { AlertKind } from "../../../plant/events.ts";
import { DAY, HOUR } from "../../../plant/time.ts";
import type { PlantSummary } from "../wire.ts";
import { AlertList } from "./alert-list.tsx";
import { Banner, verdictOn } from "./banner.tsx";
import { Heading } from "./card.tsx";
import { type ServiceState, usePlantRecord } from "./connection.ts";
import { EstimateCard } from "./estimate-card.tsx";
import { localTime } from "./local-time.ts";
import { isOpen, KEPT } from "./plant-record.ts";
import { ProbeCard } from "./probe-card.tsx";
import { Rejections } from "./rejections.tsx";
import { span } from "./wording.ts";

const RANGES = [6 * HOUR, DAY, 3 * DAY, KEPT];
const ESTIMATE_MARKS = { modelled: "estimate", band: "95 % interval", healthy: "healthy level" };
const PROBE_MARKS = { measured: "measured", modelled: "modelled", forecast: "forecast", band: "95 % interval" };

interface ScreenProps {
  plant: PlantSummary;
  service: ServiceState;
}

export function PlantScreen({ plant, service }: ScreenProps): JSX.Element {
  const { record, link } = usePlantRecord(plant, service.link);
  const [range, setRange] = useState(3 * DAY);
  const time = useMemo(() => localTime(plant.timezone), [plant.timezone]);
  const now = record.now ?? 0;
  const view = { from: Math.max(now - range, Math.min(record.earliest, now - RANGES[0])), to: now, time };
  const alerts = record.alerts();
  const rejections = service.rejections.filter((each) => each.plant === null || each.plant === plant.name);

  const [leading, ...others] = [...record.estimates].sort(([a], [b]) => precedence(a) - precedence(b));
  const estimateCard = ([name, points]: typeof leading): JSX.Element => {
    const own = alerts.filter(({ kind }) => kind === watcherOf(name));
    return <EstimateCard key={name} points={points} view={view} alerts={own} />;
  };

  return (
    <main class={link}>
      <div class="toolbar">
        <p>
          <span class="link">{link === "lost" ? "Offline" : link === "live" ? "Live" : "Connecting"}</span>
          {record.now !== undefined && <strong>{time.full(now)}</strong>} <span class="muted">{time.zone}</span>
        </p>
        <fieldset aria-label="Time shown">
          {RANGES.map((each) => (
            <button key={each} type="button" aria-pressed={each === range} onClick={() => setRange(each)}>
              {span(each)}
            </button>
          ))}
        </fieldset>
      </div>
      <Banner link={link} verdict={verdictOn(record.status, alerts.filter(isOpen), time)} />
      <div class="overview">
        <section class="leading">
          <Heading title="Sludge" marks={ESTIMATE_MARKS} />
          {leading ? estimateCard(leading) : <p class="card muted none">No estimate yet.</p>}
        </section>
        <AlertList alerts={alerts} now={now} time={time} />
      </div>
      <section>
        <Heading title="Probes" marks={PROBE_MARKS} />
        <div class="cards">
          {plant.sensors
            .filter(({ measures }) => measures !== null)
            .map((sensor) => {
              const own = alerts.filter(({ subject }) => subject === sensor.name || subject === sensor.measures);
              return <ProbeCard key={sensor.name} sensor={sensor} record={record} view={view} alerts={own} />;
            })}
        </div>
      </section>
      {others.length > 0 && (
        <section class="minor">
          <Heading title="Other estimates" />
          <div class="cards">{others.map(estimateCard)}</div>
        </section>
      )}
      {rejections.length > 0 && <Rejections rejections={rejections} time={time} />}
    </main>
  );
}

/** μmaxA, then the other parameters of the model, then what is derived or describes the plant. */
function precedence(name: string): number {
  if (name === "mu_max_A") return 0;
  return name === "nitrification_capacity" ? 2 : name === "load" ? 3 : name.endsWith(".kLa") ? 4 : 1;
}

/** The kind of alert that rests on an estimate. */
function watcherOf(name: string): AlertKind | undefined {
  if (name === "mu_max_A" || name === "nitrification_capacity") return "toxicity";
  if (name === "K_S1" || name === "K_I") return "acclimatisation";
  return name.endsWith(".kLa") ? "aeration" : undefined;
}
