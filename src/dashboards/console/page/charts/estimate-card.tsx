import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AlertKind } from "../../../../plant/events.ts";
import type { PlantRecord, Timed } from "../record/plant-record.ts";
import type { Scene } from "../scene.ts";
import { ageNote, figure, parameterLabel } from "../wording.ts";
import { Card } from "./card.tsx";
import { Chart } from "./chart.tsx";
import { figureAt, layerOf, shadesOf } from "./layers.ts";

const WITHHELD = "The readings do not show it";

export function EstimateCard({ estimate, scene }: { estimate: Timed<"estimate">; scene: Scene }): JSX.Element {
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const { record, time, from, to } = scene;
  const { parameter, unit, identifiable, value, low, high, healthy } = estimate;
  const { title, symbol } = parameterLabel(parameter);
  const interval = layerOf(record, "band", "interval", parameter);
  const values = layerOf(record, "estimate", "estimate", parameter);

  const present = identifiable ? figure(value) : undefined;
  const shown = pointed === undefined ? present : figureAt(values, pointed);
  const share = healthy ? `${Math.round((100 * value) / healthy)} % of the healthy ${figure(healthy)}` : undefined;
  const remarks =
    pointed === undefined
      ? [
          ageNote(estimate.when, scene.now),
          identifiable && share,
          identifiable ? `between ${figure(low)} and ${figure(high)}` : `${WITHHELD} at present`,
        ]
      : [time.dated(pointed), shown === undefined ? WITHHELD : `interval ${figureAt(interval, pointed)}`];
  return (
    <Card title={title} subtitle={symbol} value={shown} unit={unit} remarks={remarks}>
      <Chart
        {...{ from, to, time }}
        label={`${title} over time`}
        layers={[interval, layerOf(record, "reference", "healthy", parameter), values]}
        shades={shadesOf(scene, ({ kind }) => kind === watcherOf(parameter))}
        onPoint={setPointed}
        onZoom={scene.zoom}
      />
    </Card>
  );
}

const LEADING = ["mu_max_A", "respirometer.theta4", "respirometer.theta1"];

/** What poison shows in, then the other parameters of the model, then what is derived or describes the plant. */
export function estimatesInOrder({ estimates }: PlantRecord): Timed<"estimate">[] {
  const precedence = ({ parameter: name }: Timed<"estimate">): number => {
    if (LEADING.includes(name)) return LEADING.indexOf(name) - LEADING.length;
    return /capacity|acclimatis/.test(name) ? 2 : name === "load" ? 3 : name.endsWith(".kLa") ? 4 : 1;
  };
  return [...estimates.values()].sort((a, b) => precedence(a) - precedence(b));
}

/** The kind of alert that rests on an estimate. */
function watcherOf(name: string): AlertKind | undefined {
  if (/^mu_max_[AH]$|capacity|\.theta/.test(name)) return "toxicity";
  if (/^K_S1$|^K_I$|acclimatis/.test(name)) return "acclimatisation";
  return name.endsWith(".kLa") && name !== "respirometer.kLa" ? "aeration" : undefined;
}
