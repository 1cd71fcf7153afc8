import type { ComponentChildren, JSX } from "preact";
import { Section } from "../charts/card.tsx";
import { EstimateCard, estimatesInOrder } from "../charts/estimate-card.tsx";
import { LimitCard } from "../charts/limit-card.tsx";
import { ProbeCard } from "../charts/probe-card.tsx";
import { Advice } from "../parts/advice.tsx";
import { AlarmList } from "../parts/alarm-list.tsx";
import { Drawing } from "../parts/drawing.tsx";
import { Journal } from "../parts/journal.tsx";
import type { Scene } from "../scene.ts";

const MARKS = { measured: "measured", estimate: "twin", forecast: "forecast", band: "95 %", reference: "healthy" };

export function Overview({ scene, children }: { scene: Scene; children?: ComponentChildren }): JSX.Element {
  const { plant, record } = scene;
  const [sludge] = estimatesInOrder(record);
  const [limited] = plant.limits;
  const probes = plant.sensors.filter(({ measures }) => measures !== null);
  // Without a limit, ammonium near the outlet tells most of what the river gets.
  const probe = probes.findLast(({ quantity }) => quantity === "S_NH") ?? probes.at(0);
  return (
    <div class="overview">
      <div class="column">
        <Advice scene={scene} />
        <Drawing scene={scene} />
        {record.now !== undefined && (
          <Section title="Sludge and water" marks={{ ...MARKS, ...(limited && { limit: "limit" }) }} class="leading">
            <div class="cards">
              {sludge && <EstimateCard estimate={sludge} scene={scene} />}
              {limited ? <LimitCard {...{ limited, scene }} /> : probe && <ProbeCard sensor={probe} scene={scene} />}
            </div>
            {children}
          </Section>
        )}
      </div>
      <div class="column">
        <AlarmList scene={scene} />
        <Journal scene={scene} />
      </div>
    </div>
  );
}
