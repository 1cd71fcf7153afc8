import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { PlantDetail, Session } from "../wire.ts";
import type { Link } from "./live-plant.ts";
import { localTime } from "./local-time.ts";
import { Banner, whenLost, whenStale } from "./parts/banner.tsx";
import { Header } from "./parts/header.tsx";
import { isActive } from "./record/alarms.ts";
import type { PlantRecord } from "./record/plant-record.ts";
import { staleness } from "./record/staleness.ts";
import { verdictOn } from "./record/verdict.ts";
import { plantPath, post } from "./requests.ts";
import { linkTo, type Route } from "./route.ts";
import type { Scene } from "./scene.ts";
import { Incidents } from "./screens/incidents.tsx";
import { Overview } from "./screens/overview.tsx";
import { Player } from "./screens/player.tsx";
import { Respirograms } from "./screens/respirograms.tsx";
import { Sensors } from "./screens/sensors.tsx";
import { Trends } from "./screens/trends.tsx";
import { WhatIfScreen } from "./screens/what-if.tsx";
import { firstWindow, spanOf, useTraces, WindowPicker, windowOver } from "./time-window.tsx";

/** By their part of the route. */
const SCREENS = [
  { path: "", title: "Overview", Screen: Overview },
  { path: "trends", title: "Trends", Screen: Trends },
  { path: "respirograms", title: "Respirograms", Screen: Respirograms },
  { path: "sensors", title: "Sensors", Screen: Sensors },
  { path: "what-if", title: "What if", Screen: WhatIfScreen },
  { path: "incidents", title: "Incidents", Screen: Incidents },
];

interface ScreenProps {
  plant: PlantDetail;
  record: PlantRecord;
  link: Link;
  route: Route;
  session: Session;
}

export function PlantScreen({ plant, record, link, route, session }: ScreenProps): JSX.Element {
  const [window, setWindow] = useState(() => firstWindow(plant, session.recording));
  const loading = useTraces(plant, record, window);
  const time = useMemo(() => localTime(plant.timezone), [plant.timezone]);
  const mayAct = session.role === "operator" && link === "live";
  const scene: Scene = {
    ...{ plant, record, time, now: record.now ?? 0, ...spanOf(window, record) },
    zoom: (from, to) => setWindow(windowOver(from, to)),
    act: mayAct ? (order) => post(`${plantPath(plant.name)}/actions`, order) : undefined,
  };

  const stale = session.recording ? undefined : staleness(scene, Date.now());
  const last = verdictOn(scene);
  const verdict = link === "lost" ? whenLost(last) : stale ? whenStale(last, stale) : last;
  const feed = link === "lost" ? "Offline" : session.recording ? "Recording" : stale ? "Stale" : "Live";

  const screens = SCREENS.filter(({ path }) => path !== "respirograms" || plant.respirometer);
  const { path, Screen } = screens.find((each) => each.path === route.screen) ?? screens[0];
  const replayed = path === "incidents" ? route.id : undefined;
  const open = [...record.alarms.values()].filter(isActive).length;
  const picker = record.now !== undefined && <WindowPicker {...{ window, time }} now={scene.now} onPick={setWindow} />;
  return (
    <>
      <Header title={`${plant.name}: ${verdict.sentence}`}>
        <strong class="plant">{plant.name}</strong>
        <nav aria-label="Screens">
          {screens.map((each) => (
            <a key={each.path} href={linkTo(plant.name, each.path)} aria-current={each.path === path && "page"}>
              {each.title} {each.path === "" && open > 0 && <span class={`badge ${last.tone}`}>{open}</span>}
            </a>
          ))}
        </nav>
        <p class="clock">
          <span class={`feed ${feed}`}>{feed}</span>
          {record.now !== undefined && <strong>{time.full(record.now)}</strong>}
          <span class="muted">{[time.zone, session.user].filter(Boolean).join(" · ")}</span>
        </p>
      </Header>
      {replayed ? (
        <main class="replay">
          <Player key={replayed} id={replayed} live={scene} />
        </main>
      ) : (
        <main class={feed} data-loading={loading}>
          <Banner verdict={verdict} slim={path !== ""} />
          {path === "trends" && picker}
          <Screen scene={scene}>{picker}</Screen>
        </main>
      )}
    </>
  );
}
