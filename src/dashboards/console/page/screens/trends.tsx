import type { JSX } from "preact";
import { Section } from "../charts/card.tsx";
import { EstimateCard, estimatesInOrder } from "../charts/estimate-card.tsx";
import { LimitCard } from "../charts/limit-card.tsx";
import { ProbeCard } from "../charts/probe-card.tsx";
import { StructureCard } from "../charts/structure-card.tsx";
import type { Scene } from "../scene.ts";

const PROBE_MARKS = { measured: "measured", modelled: "modelled", forecast: "forecast", band: "95 % interval" };
const ESTIMATE_MARKS = { estimate: "estimate", band: "95 % interval", reference: "healthy level" };

export function Trends({ scene }: { scene: Scene }): JSX.Element {
  const { plant, record } = scene;
  if (record.now === undefined) return <p class="card none">There is nothing to draw yet.</p>;
  const sensorCards = (probes: boolean): JSX.Element[] =>
    plant.sensors
      .filter(({ measures }) => (measures !== null) === probes)
      .map((sensor) => <ProbeCard key={sensor.name} sensor={sensor} scene={scene} />);
  const limits = plant.limits.map((limited) => <LimitCard key={limited.quantity} limited={limited} scene={scene} />);
  const estimates = estimatesInOrder(record).map((estimate) => (
    <EstimateCard key={estimate.parameter} estimate={estimate} scene={scene} />
  ));
  const group = (title: string, cards: JSX.Element[], marks = {}): JSX.Element | false =>
    cards.length > 0 && (
      <Section title={title} marks={marks}>
        <div class="cards">{cards}</div>
      </Section>
    );
  return (
    <>
      {group("Measured and modelled", [...limits, ...sensorCards(true)], {
        ...PROBE_MARKS,
        ...(limits.length > 0 && { limit: "limit" }),
      })}
      {group("Estimates", estimates, ESTIMATE_MARKS)}
      {record.structures.size > 0 && (
        <Section title="Model structure">
          <StructureCard scene={scene} />
        </Section>
      )}
      {group("Inputs", sensorCards(false))}
    </>
  );
}
